package diameter

// format is how an AVP's data is read.
type format int

const (
	octets format = iota
	number        // Unsigned32 or Enumerated
	address
	grouped
)

// definition is what a standard says of an AVP.
type definition struct {
	name   string
	format format
	values values
}

// values are the names of an enumeration.
type values map[uint32]string

// definition has no name for an AVP that the dictionary lacks.
func (a *AVP) definition() definition { return dictionary[a.vendor][a.Code] }

// dictionary has, by vendor and code, the AVPs that imssim sends and those that a PCRF answers a call with.
var dictionary = map[uint32]map[uint32]definition{
	0: { // RFC 6733, RFC 7155 and RFC 8506
		1:   {name: "User-Name"},
		8:   {name: "Framed-IP-Address"},
		25:  {name: "Class"},
		27:  {name: "Session-Timeout", format: number},
		30:  {name: "Called-Station-Id"},
		33:  {name: "Proxy-State"},
		97:  {name: "Framed-Ipv6-Prefix"},
		257: {name: "Host-IP-Address", format: address},
		258: {name: "Auth-Application-Id", format: number},
		259: {name: "Acct-Application-Id", format: number},
		260: {name: "Vendor-Specific-Application-Id", format: grouped},
		263: {name: "Session-Id"},
		264: {name: "Origin-Host"},
		265: {name: "Supported-Vendor-Id", format: number},
		266: {name: "Vendor-Id", format: number},
		267: {name: "Firmware-Revision", format: number},
		268: {name: "Result-Code", format: number},
		269: {name: "Product-Name"},
		273: {"Disconnect-Cause", number, values{0: "REBOOTING", 1: "BUSY", 2: "DO_NOT_WANT_TO_TALK_TO_YOU"}},
		274: {"Auth-Request-Type", number, values{1: "AUTHENTICATE_ONLY", 2: "AUTHORIZE_ONLY", 3: "AUTHORIZE_AUTHENTICATE"}},
		276: {name: "Auth-Grace-Period", format: number},
		277: {"Auth-Session-State", number, values{0: "STATE_MAINTAINED", 1: "NO_STATE_MAINTAINED"}},
		278: {name: "Origin-State-Id", format: number},
		279: {name: "Failed-AVP", format: grouped},
		280: {name: "Proxy-Host"},
		281: {name: "Error-Message"},
		282: {name: "Route-Record"},
		283: {name: "Destination-Realm"},
		284: {name: "Proxy-Info", format: grouped},
		285: {"Re-Auth-Request-Type", number, values{0: "AUTHORIZE_ONLY", 1: "AUTHORIZE_AUTHENTICATE"}},
		291: {name: "Authorization-Lifetime", format: number},
		292: {name: "Redirect-Host"},
		293: {name: "Destination-Host"},
		294: {name: "Error-Reporting-Host"},
		295: {"Termination-Cause", number, values{1: "DIAMETER_LOGOUT"}},
		296: {name: "Origin-Realm"},
		297: {name: "Experimental-Result", format: grouped},
		298: {name: "Experimental-Result-Code", format: number},
		299: {name: "Inband-Security-Id", format: number},
		443: {name: "Subscription-Id", format: grouped},
		444: {name: "Subscription-Id-Data"},
		450: {"Subscription-Id-Type", number, values{0: "END_USER_E164", 1: "END_USER_IMSI", 2: "END_USER_SIP_URI", 3: "END_USER_NAI"}},
		458: {name: "User-Equipment-Info", format: grouped},
		459: {"User-Equipment-Info-Type", number, values{0: "IMEISV", 1: "MAC", 2: "EUI64", 3: "MODIFIED_EUI64"}},
		460: {name: "User-Equipment-Info-Value"},
	},
	Vendor3GPP: { // TS 29.214 5.3 and 5.4
		500: {"Abort-Cause", number, values{
			0: "BEARER_RELEASED", 1: "INSUFFICIENT_SERVER_RESOURCES", 2: "INSUFFICIENT_BEARER_RESOURCES", 3: "PS_TO_CS_HANDOVER",
		}},
		501: {name: "Access-Network-Charging-Address", format: address},
		502: {name: "Access-Network-Charging-Identifier", format: grouped},
		503: {name: "Access-Network-Charging-Identifier-Value"},
		504: {name: "AF-Application-Identifier"},
		507: {name: "Flow-Description"},
		509: {name: "Flow-Number", format: number},
		510: {name: "Flows", format: grouped},
		511: {"Flow-Status", number, values{0: "ENABLED-UPLINK", 1: "ENABLED-DOWNLINK", 2: "ENABLED", 3: "DISABLED", 4: "REMOVED"}},
		512: {"Flow-Usage", number, values{0: "NO_INFORMATION", 1: "RTCP", 2: "AF_SIGNALLING"}},
		513: {"Specific-Action", number, values{
			1: "CHARGING_CORRELATION_EXCHANGE", 2: "INDICATION_OF_LOSS_OF_BEARER", 3: "INDICATION_OF_RECOVERY_OF_BEARER",
			4: "INDICATION_OF_RELEASE_OF_BEARER", 6: "IP-CAN_CHANGE", 7: "INDICATION_OF_OUT_OF_CREDIT",
			8: "INDICATION_OF_SUCCESSFUL_RESOURCES_ALLOCATION", 9: "INDICATION_OF_FAILED_RESOURCES_ALLOCATION",
		}},
		515: {name: "Max-Requested-Bandwidth-DL", format: number},
		516: {name: "Max-Requested-Bandwidth-UL", format: number},
		517: {name: "Media-Component-Description", format: grouped},
		518: {name: "Media-Component-Number", format: number},
		519: {name: "Media-Sub-Component", format: grouped},
		520: {"Media-Type", number, values{0: "AUDIO", 1: "VIDEO", 2: "DATA", 3: "APPLICATION", 4: "CONTROL", 5: "TEXT", 6: "MESSAGE"}},
		521: {name: "RR-Bandwidth", format: number},
		522: {name: "RS-Bandwidth", format: number},
		524: {name: "Codec-Data"},
		525: {name: "Service-URN"},
		526: {name: "Acceptable-Service-Info", format: grouped},
		533: {"Rx-Request-Type", number, values{0: "INITIAL_REQUEST", 1: "UPDATE_REQUEST"}},
		541: {name: "Retry-Interval", format: number},
		628: {name: "Supported-Features", format: grouped},
		629: {name: "Feature-List-ID", format: number},
		630: {name: "Feature-List", format: number},

		1027: {"IP-CAN-Type", number, values{0: "3GPP-GPRS", 5: "3GPP-EPS", 6: "Non-3GPP-EPS", 8: "3GPP-5GS", 9: "Non-3GPP-5GS"}},
		1032: {"RAT-Type", number, values{0: "WLAN", 1000: "UTRAN", 1001: "GERAN", 1004: "EUTRAN"}},
		1050: {name: "AN-GW-Address", format: address},
	},
}
