package com.example.nsum

import android.app.Activity
import android.bluetooth.BluetoothAdapter
import android.content.Intent
import android.content.pm.PackageManager
import android.net.Uri
import android.os.Bundle
import android.provider.Settings
import android.view.View
import android.widget.Button
import android.widget.EditText
import android.widget.LinearLayout
import android.widget.ScrollView
import android.widget.TextView
import android.widget.Toast
import kotlinx.coroutines.Job
import kotlinx.coroutines.MainScope
import kotlinx.coroutines.cancel
import kotlinx.coroutines.launch
import nsum.ElementScore
import nsum.Introduction
import nsum.LogLevel
import nsum.Logging
import nsum.Match
import nsum.Nearby
import nsum.NsumException
import nsum.RadioError
import nsum.Relation
import nsum.Status
import java.text.DateFormat
import java.time.Instant
import java.util.Date

/** Type interests, grant the permissions, see matches. */
class MainActivity : Activity() {
    private val scope = MainScope()
    private val nearby by lazy { Nearby(this, app = "com.example.conf") }
    private val typed by lazy { getPreferences(MODE_PRIVATE) }
    private var meeting: Job? = null

    private val interests by lazy { EditText(this).apply { hint = "Interests, with commas between" } }
    private val card by lazy { EditText(this).apply { hint = "How a match can find you" } }
    private val state by lazy { TextView(this) }
    private val remedy by lazy { Button(this) }
    private val list by lazy { column() }

    override fun onCreate(savedInstanceState: Bundle?) {
        super.onCreate(savedInstanceState)
        Logging.level = LogLevel.Debug
        val look = Button(this).apply { text = "Look for matches" }
        look.setOnClickListener { attempt { offer() } }
        val share = Button(this).apply { text = "Share diagnostics" }
        share.setOnClickListener { attempt { shareDiagnostics() } }
        val page = column(interests, card, look, state, remedy, list, share).apply { setPadding(32, 32, 32, 32) }
        setContentView(ScrollView(this).apply { fitsSystemWindows = true }.apply { addView(page) })

        scope.launch { nearby.status.collect(::show) }
        interests.setText(typed.getString("interests", ""))
        card.setText(typed.getString("card", ""))
        // The library goes on from the interests that it has stored. The card is ours to give again.
        attempt {
            offerCard()
            showMatches()
        }
    }

    // The radio runs while `matches` is collected, which here is while the screen is shown.
    override fun onStart() {
        super.onStart()
        meeting = attempt { nearby.matches.collect { showMatches() } }
    }

    override fun onStop() {
        meeting?.cancel()
        super.onStop()
    }

    override fun onDestroy() {
        scope.cancel()
        nearby.close()
        super.onDestroy()
    }

    // After a second refusal Android shows no dialog, and only the settings can grant a permission.
    override fun onRequestPermissionsResult(requestCode: Int, permissions: Array<String>, grantResults: IntArray) {
        val refused = permissions.filterIndexed { index, _ -> grantResults[index] != PackageManager.PERMISSION_GRANTED }
        if (refused.any { !shouldShowRequestPermissionRationale(it) }) {
            offerRemedy("Open the settings") {
                startActivity(Intent(Settings.ACTION_APPLICATION_DETAILS_SETTINGS, Uri.parse("package:$packageName")))
            }
        }
    }

    private suspend fun offer() {
        offerCard()
        val text = interests.text.toString()
        nearby.setInterests(text.split(',', '，', '、', '،'))
        typed.edit().putString("interests", text).apply()
    }

    private suspend fun offerCard() {
        val text = card.text.toString()
        nearby.setIntroduction(text.takeIf { it.isNotBlank() }?.let(::Introduction))
        typed.edit().putString("card", text).apply()
    }

    private suspend fun shareDiagnostics() {
        val report = Intent(Intent.ACTION_SEND).setType("text/plain").putExtra(Intent.EXTRA_TEXT, nearby.diagnostics())
        startActivity(Intent.createChooser(report, null))
    }

    private fun show(status: Status) {
        remedy.visibility = View.GONE
        state.text = when (status) {
            Status.NoInterests -> "Type some interests."
            is Status.Running -> "Looking for people nearby."
            is Status.Paused -> "Meeting nobody new" + (status.until?.let { " until ${timeOf(it)}." } ?: ".")
            is Status.Unavailable -> "Waiting: ${status.cause.message}."
            else -> ""
        }
        if (status !is Status.Unavailable) return
        when (status.cause) {
            is RadioError.PermissionDenied -> if (status.permissions.isNotEmpty()) {
                offerRemedy("Allow") { requestPermissions(status.permissions.toTypedArray(), 0) }
            }

            is RadioError.Off -> offerRemedy("Turn on") {
                startActivity(Intent(BluetoothAdapter.ACTION_REQUEST_ENABLE))
            }

            is RadioError.LocationOff -> offerRemedy("Turn on") {
                startActivity(Intent(Settings.ACTION_LOCATION_SOURCE_SETTINGS))
            }
        }
    }

    private suspend fun showMatches() {
        val matches = nearby.remembered()
        list.removeAllViews()
        matches.forEach { list.addView(row(it)) }
    }

    private fun row(match: Match) = Button(this).apply {
        val next = match.introduction ?: if (match.accepted) "Waiting for their card" else "Tap to swap cards"
        text = (match.elements.map(::describe) + next).joinToString("\n")
        isAllCaps = false
        setOnClickListener {
            attempt {
                offerCard()
                nearby.accept(match.id)
                showMatches()
            }
        }
    }

    private fun describe(element: ElementScore) = when {
        element.relation == Relation.Same -> "${element.text}: the same"
        element.link != null -> "${element.text}: related, through ${element.link}"
        else -> "${element.text}: related"
    }

    private fun timeOf(instant: Instant) = DateFormat.getTimeInstance(DateFormat.SHORT).format(Date.from(instant))

    private fun offerRemedy(label: String, action: () -> Unit) {
        remedy.text = label
        remedy.visibility = View.VISIBLE
        remedy.setOnClickListener { action() }
    }

    private fun attempt(call: suspend () -> Unit) = scope.launch {
        try {
            call()
        } catch (error: NsumException) {
            Toast.makeText(this@MainActivity, error.message, Toast.LENGTH_LONG).show()
        }
    }

    private fun column(vararg children: View) = LinearLayout(this).apply {
        orientation = LinearLayout.VERTICAL
        children.forEach(::addView)
    }
}
