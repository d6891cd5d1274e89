// Package drivers tests each driver end to end: imssim runs real cases through
// it, against a stand-in that fronts the reference UE.
package drivers
