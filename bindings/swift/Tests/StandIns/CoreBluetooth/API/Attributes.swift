@_exported import Foundation

public class CBUUID: NSObject {
    public let uuidString: String

    public init(string theString: String) {
        precondition(UUID(uuidString: theString) != nil, "not a valid UUID")
        uuidString = theString.uppercased()
    }

    override public var hash: Int { uuidString.hashValue }

    override public func isEqual(_ object: Any?) -> Bool {
        (object as? CBUUID)?.uuidString == uuidString
    }
}

public class CBAttribute: NSObject {
    public let uuid: CBUUID

    init(uuid: CBUUID) {
        self.uuid = uuid
    }
}

public class CBService: CBAttribute {
    public var isPrimary: Bool { primary }
    public var characteristics: [CBCharacteristic]? { members }

    var primary = true
    var members: [CBCharacteristic]?
    /// The published service that a discovered one stands for.
    weak var origin: CBMutableService?
}

public class CBMutableService: CBService {
    override public var characteristics: [CBCharacteristic]? {
        get { members }
        set { members = newValue }
    }

    public init(type uuid: CBUUID, primary isPrimary: Bool) {
        super.init(uuid: uuid)
        primary = isPrimary
    }
}

public class CBCharacteristic: CBAttribute {
    public let properties: CBCharacteristicProperties
    public internal(set) var value: Data?
    public internal(set) var isNotifying: Bool = false

    /// The published characteristic that a discovered one stands for.
    weak var origin: CBMutableCharacteristic?

    init(uuid: CBUUID, properties: CBCharacteristicProperties) {
        self.properties = properties
        super.init(uuid: uuid)
    }
}

public class CBMutableCharacteristic: CBCharacteristic {
    public let permissions: CBAttributePermissions
    public var subscribedCentrals: [CBCentral]? { locked { subscribers } }

    var subscribers: [CBCentral] = []

    public init(
        type uuid: CBUUID, properties: CBCharacteristicProperties, value: Data?,
        permissions: CBAttributePermissions
    ) {
        self.permissions = permissions
        super.init(uuid: uuid, properties: properties)
        self.value = value
    }
}

public struct CBCharacteristicProperties: OptionSet, Sendable {
    public let rawValue: UInt

    public init(rawValue: UInt) {
        self.rawValue = rawValue
    }

    public static let read = Self(rawValue: 0x02)
    public static let writeWithoutResponse = Self(rawValue: 0x04)
    public static let write = Self(rawValue: 0x08)
    public static let notify = Self(rawValue: 0x10)
    public static let indicate = Self(rawValue: 0x20)
}

public struct CBAttributePermissions: OptionSet, Sendable {
    public let rawValue: UInt

    public init(rawValue: UInt) {
        self.rawValue = rawValue
    }

    public static let readable = Self(rawValue: 0x01)
    public static let writeable = Self(rawValue: 0x02)
}
