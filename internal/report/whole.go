package report

// Whole is a Result whose JSON has its events too, as in the journal, so that it can pass between processes.
// It has no MarshalJSON, for which an Encoder and a Decoder would each read the events again.
type Whole struct {
	Case   Result
	Events []storedEvent
}

// WholeOf packs a result.
func WholeOf(c Result) Whole { return Whole{c, recordOf(c).Events} }

// Result is the inverse of WholeOf.
func (w Whole) Result() Result {
	w.Case.Events = record{Events: w.Events}.events()
	return w.Case
}
