internal import CoreBluetooth
import Foundation

/// A link that we dial, from the attempt on.
final class Dial {
    let link: LinkId
    let peripheral: CBPeripheral
    /// An attempt waits for the last link to its peer to end, whose callback would pass for its own.
    var hasBegun = false
    var untriedServices: [CBService] = []
    var service: CBService?
    var target: CBCharacteristic?
    var source: CBCharacteristic?
    var valueSize: ValueSize?
    var step = "waiting for the last link to end" {
        didSet { log(.debug, "link \(link.core): \(step)") }
    }
    private var fullSince: DispatchTime?

    /// The figure for writes with a response is 512 on any link, because iOS splits those.
    var reportedValueSize: Int { peripheral.maximumWriteValueLength(for: .withoutResponse) }

    init(link: LinkId, peripheral: CBPeripheral) {
        self.link = link
        self.peripheral = peripheral
    }

    /// On some releases of iOS a link never reports room again. It is then written to regardless:
    /// the protocol's window bounds what is in flight, and it repairs what is lost.
    func hasRoom() -> Bool {
        if peripheral.canSendWriteWithoutResponse {
            fullSince = nil
            return true
        }
        let since = fullSince ?? .now()
        fullSince = since
        return .now() >= since + Self.patienceSeconds
    }

    /// Some thirty connection events, any one of which would make room.
    private static let patienceSeconds = 1.0
}
