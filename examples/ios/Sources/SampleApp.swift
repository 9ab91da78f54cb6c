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
                Logging.level = .debug
                do {
                    nearby = try await Nearby(app: "com.example.conf")
                } catch {
                    problem = error.localizedDescription
                }
            }
        }
    }
}
