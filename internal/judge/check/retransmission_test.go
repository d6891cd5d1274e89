package check

import (
	"testing"
	"time"
)

func TestOnSchedule(t *testing.T) {
	for _, tt := range []struct {
		name    string
		seconds []time.Duration
		want    bool
	}{
		{"by the book", []time.Duration{2, 6, 14}, true},
		{"given up after one", []time.Duration{2}, true},
		{"the second lost", []time.Duration{2, 14}, true},
		{"the original lost", []time.Duration{4, 12}, true},
		{"none", nil, false},
		{"no back-off", []time.Duration{2, 4, 6, 8}, false},
		{"one, and late", []time.Duration{6}, false},
		{"three times too slow", []time.Duration{6, 18}, false},
		{"four times too fast", []time.Duration{0, 1, 3, 7}, false},
	} {
		for i := range tt.seconds {
			tt.seconds[i] *= time.Second
		}
		if got := onSchedule(tt.seconds, 2*time.Second, time.Second, 0); got != tt.want {
			t.Errorf("%s: got %t", tt.name, got)
		}
	}
	if onSchedule([]time.Duration{4 * time.Second, 12 * time.Second}, 2*time.Second, time.Second, 1) {
		t.Error("twice T1 passes, although the original cannot have been lost")
	}
}

func TestALateCopyIsNoRepeat(t *testing.T) {
	const ms = time.Millisecond
	if !onSchedule([]time.Duration{60 * ms, 500 * ms, 580 * ms, 1500 * ms}, 500*ms, 400*ms, 0) {
		t.Error("a copy that was read 80 ms late fails the UE")
	}
	if onSchedule([]time.Duration{250 * ms, 500 * ms, 1500 * ms}, 500*ms, 400*ms, 0) {
		t.Error("a repeat after half of T1 passes")
	}
}
