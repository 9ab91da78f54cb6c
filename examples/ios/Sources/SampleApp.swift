import NSum
import SwiftUI

@main
struct SampleApp: App {
    var body: some Scene {
        WindowGroup { RootView() }
    }
}

/// Makes the app's one `Nearby`.
struct RootView: View {
    @State private var nearby: Nearby?
    @State private var problem: String?

    var body: some View {
        if let nearby {
            RoomView(nearby: nearby)
        } else {
            Text(problem ?? "Opening").task {
                do {
                    nearby = try await Nearby(app: "com.example.conf", scheme: .blind, map: .interests)
                } catch {
                    problem = error.localizedDescription
                }
            }
        }
    }
}
