<?xml version="1.0" encoding="utf-8"?>
<!-- The permissions come from the library's manifest. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android">

    <!-- What the owner types stays on the phone. -->
    <application
        android:allowBackup="false"
        android:label="nsum"
        android:theme="@android:style/Theme.Material.Light.NoActionBar">
        <activity
            android:name=".MainActivity"
            android:configChanges="orientation|screenSize|screenLayout|smallestScreenSize|keyboardHidden"
            android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
    </application>

</manifest>
