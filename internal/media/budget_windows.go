package media

import "math"

// pairBudget has no limit to keep under: Windows runs out of ports first.
func pairBudget() int { return math.MaxInt }
