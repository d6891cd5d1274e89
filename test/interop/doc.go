// Package interop tests the whole product against programs that others wrote:
// SIPp, baresip, tshark and scapy. The tests need Linux, root and the build tag
// interop. Each runs in network namespaces of its own.
package interop
