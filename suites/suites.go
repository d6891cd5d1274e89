// Package suites is imssim's catalogue of cases, one file to a procedure. To
// import it is to add them to what package lab runs.
package suites
