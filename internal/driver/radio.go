package driver

// radio is a family of radio access technologies.
type radio string

const (
	noRadio     radio = "no known radio"
	radio2G     radio = "2G"          // voice can only be circuit-switched
	radio3G     radio = "3G"          // voice can be either (TS 24.229 annex B)
	packetRadio radio = "LTE/NR/WLAN" // voice can only be IMS
)
