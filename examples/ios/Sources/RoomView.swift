import NSum
import SwiftUI

/// Takes interests and a card, and lists the people nearby who share some of them.
struct RoomView: View {
    let nearby: Nearby

    @AppStorage("interests") private var interests = "jazz, rock climbing, sourdough baking"
    @AppStorage("card") private var card = ""
    @State private var status = Status.stopped
    @State private var matches: [Match] = []
    @State private var problem: String?
    @State private var diagnostics: String?

    var body: some View {
        List {
            Section("You") {
                TextField("Interests, with commas between them", text: $interests)
                TextField("How a match can find you", text: $card)
                Button("Look for people") { attempt(offer) }
                Text(problem ?? advice)
            }
            Section("Matches") {
                ForEach(matches) { match in
                    VStack(alignment: .leading) {
                        Text(match.elements.map(describe).joined(separator: "\n")).font(.headline)
                        if let introduction = match.introduction {
                            Text(verbatim: introduction)
                        } else if match.accepted {
                            Text("Waiting for them to agree")
                        } else {
                            Button("Swap cards") { attempt { try await accept(match) } }
                        }
                    }
                }
            }
            Section("Trouble") {
                Button("Show diagnostics") { attempt { diagnostics = try await nearby.diagnostics() } }
                if let diagnostics {
                    if #available(iOS 16, *) { ShareLink("Share diagnostics", item: diagnostics) }
                    Text(verbatim: diagnostics).font(.caption).textSelection(.enabled)
                }
            }
        }
        .task {
            for await latest in nearby.statusUpdates { status = latest }
        }
        .task {
            // The library goes on from the interests that it has stored. The card is ours to give again.
            attempt(offerCard)
            attempt(refresh)
            // The radio runs for as long as this loop does, which ends with the view.
            for await _ in nearby.matches { attempt(refresh) }
        }
    }

    private var advice: String {
        switch status {
        case .stopped, .noInterests: "Say what you like, then look for people."
        case .starting: "Waiting for Bluetooth."
        case .unavailable(.off): "Switch Bluetooth on."
        case .unavailable(.permissionDenied): "Allow Bluetooth for this app in Settings."
        case .unavailable(.unsupported): "This device has no Bluetooth LE."
        case .paused(.probeBudget):
            status.pausedUntil.map { "Meeting nobody new until \($0.formatted(date: .omitted, time: .shortened))." }
                ?? "Meeting nobody new."
        default: status.cause?.message ?? "Looking. Keep the app open."
        }
    }

    private func describe(_ element: ElementScore) -> String {
        if element.relation == .same { return "\(element.text): the same" }
        return "\(element.text): related" + (element.link.map { ", through \($0)" } ?? "")
    }

    private func offer() async throws {
        try await offerCard()
        try await nearby.setInterests(interests.split(whereSeparator: ",，、،".contains).map(String.init))
    }

    private func offerCard() async throws {
        try await nearby.setIntroduction(card.isEmpty ? nil : Introduction(card))
    }

    private func accept(_ match: Match) async throws {
        try await offerCard()
        try await nearby.accept(match.id)
        try await refresh()
    }

    private func refresh() async throws {
        matches = try await nearby.remembered()
    }

    private func attempt(_ action: @escaping @MainActor () async throws -> Void) {
        Task {
            do {
                try await action()
                problem = nil
            } catch {
                problem = error.localizedDescription
            }
        }
    }
}
