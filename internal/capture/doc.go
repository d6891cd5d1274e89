// Package capture turns a trace into a pcapng file, and any capture file into
// the trace of the UE's own leg.
//
// Reading is a pipeline with one file to a stage. Packets come from the file
// (file.go) and lose their link, IP, GTP-U and ESP headers (link.go, ip.go,
// transport.go, esp.go), with fragments and TCP streams put together on the way
// (fragments.go, streams.go). Each message is then placed on the UE's leg or
// off it (leg.go) and rid of its copies (copies.go). Every table has a fixed
// bound and reuses its buffers, so memory does not grow with other traffic.
package capture
