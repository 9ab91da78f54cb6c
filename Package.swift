// swift-tools-version: 6.0
//
// bindings/swift/Generated is not committed. On a Mac, scripts/build-xcframework.sh writes it.
// On Linux, where the tests run against stand-ins for Apple's frameworks, .ci/suites/swift.sh does.

import PackageDescription

let sources = "bindings/swift/Sources"
let generated = "bindings/swift/Generated"
let tests = "bindings/swift/Tests"

#if os(Linux)
    let standIns: [Target.Dependency] = ["CoreBluetooth", "Security", "os"]
    let platformTargets: [Target] = [
        .systemLibrary(name: "NSumFFI", path: "\(generated)/NSumFFI"),
        // Like Apple's, these types are not `Sendable`. They are kept safe by a lock.
        .target(
            name: "CoreBluetooth", path: "\(tests)/StandIns/CoreBluetooth", exclude: ["check_signatures.py"],
            swiftSettings: [.swiftLanguageMode(.v5)]),
        .target(name: "Security", path: "\(tests)/StandIns/Security"),
        .target(name: "os", path: "\(tests)/StandIns/os"),
        .testTarget(name: "NSumTests", dependencies: ["NSum"], path: "\(tests)/NSumTests"),
    ]
#else
    let standIns: [Target.Dependency] = []
    let platformTargets: [Target] = [
        .binaryTarget(name: "NSumFFI", path: "\(generated)/NSumFFI.xcframework")
    ]
#endif

let package = Package(
    name: "NSum",
    platforms: [.iOS(.v15)],
    products: [.library(name: "NSum", targets: ["NSum"])],
    targets: [
        .target(
            name: "NSum", dependencies: ["NSumCore"] + standIns, path: "\(sources)/NSum",
            resources: [.copy("PrivacyInfo.xcprivacy")]),
        // UniFFI's glue is a module of its own, which keeps it out of the public API and out of
        // reach of an app's default actor isolation.
        .target(name: "NSumCore", dependencies: ["NSumFFI"], path: "\(generated)/NSumCore"),
    ] + platformTargets
)
