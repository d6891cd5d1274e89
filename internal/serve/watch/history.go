package watch

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/serve/web"
	"github.com/imssim/imssim/internal/sip"
	"github.com/imssim/imssim/internal/verdict"
)

// concluded does not hold its procedure, which would keep every later retry alive.
type concluded struct {
	brief  web.Procedure
	result report.Result // without its events
	ladder *sip.Pack
}

// detach lets go of the messages. A string that is a part of one would keep all of it alive.
func (c *concluded) detach() {
	callID := strings.Clone(c.result.CallID)
	c.brief.CallID, c.brief.URI = callID, sip.URI(strings.Clone(string(c.brief.URI)))
	c.result.CallID, c.result.Events, c.result.Findings = callID, nil, slices.Clone(c.result.Findings)
	for i, f := range c.result.Findings {
		c.result.Findings[i].CallID = strings.Clone(f.CallID)
	}
}

func (c *concluded) whole() report.Result {
	result := c.result
	result.Events = c.ladder.Events()
	return result
}

// expendable is the order in which history is given up. The worst verdict goes
// last, so what is kept has the same overall verdict as all that was judged.
var expendable = []verdict.Verdict{verdict.Skipped, verdict.Pass, verdict.Inconclusive, verdict.Fail, verdict.Error}

// history keeps a bounded number of concluded procedures.
type history struct {
	limit, size int
	packer      *sip.Packer
	kept        map[verdict.Verdict][]*concluded // oldest first
	dropped     map[verdict.Verdict]int
}

func newHistory(limit int) history {
	return history{limit: max(limit, 1), packer: &sip.Packer{}, kept: map[verdict.Verdict][]*concluded{}, dropped: map[verdict.Verdict]int{}}
}

// add reports whether a procedure had to go, which may be the new one.
func (h *history) add(brief web.Procedure, result report.Result) (dropped bool) {
	c := &concluded{brief, result, h.packer.Pack(result.Events)}
	c.detach()
	h.kept[c.result.Verdict] = append(h.kept[c.result.Verdict], c)
	if h.size < h.limit {
		h.size++
		return false
	}
	least := expendable[slices.IndexFunc(expendable, func(v verdict.Verdict) bool { return len(h.kept[v]) > 0 })]
	h.kept[least][0] = nil
	h.kept[least] = h.kept[least][1:]
	h.dropped[least]++
	return true
}

func (h *history) all(yield func(*concluded) bool) {
	for _, v := range expendable {
		for _, c := range h.kept[v] {
			if !yield(c) {
				return
			}
		}
	}
}

// losses counts what was given up, worst first.
func (h *history) losses() string {
	var counts []string
	for _, v := range slices.Backward(expendable) {
		if n := h.dropped[v]; n > 0 {
			counts = append(counts, fmt.Sprint(n, " ", v))
		}
	}
	return strings.Join(counts, ", ")
}

// keptFindings is how far a client's cursor may lag.
const keptFindings = 4096

// findingLog is a ring of the latest findings.
type findingLog struct {
	ring [keptFindings]web.Finding
	last web.Cursor
}

func (l *findingLog) add(f web.Finding) {
	l.ring[l.last%keptFindings] = f
	l.last++
}

func (l *findingLog) after(cursor web.Cursor, limit int) web.Findings {
	cursor = min(cursor, l.last)
	oldest := l.last - min(l.last, keptFindings)
	found := web.Findings{Next: max(cursor, oldest)}
	found.Missed = int(found.Next - cursor)
	for ; found.Next < l.last && len(found.Findings) < limit; found.Next++ {
		found.Findings = append(found.Findings, l.ring[found.Next%keptFindings])
	}
	return found
}
