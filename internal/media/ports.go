package media

import (
	"fmt"
	"strconv"
	"strings"
)

// PortRange is an inclusive range of UDP ports. The zero value leaves the choice to the operating system.
type PortRange struct {
	Min, Max uint16
}

// UnmarshalText reads a range such as "20000-20999". Empty text is the zero value.
func (r *PortRange) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*r = PortRange{}
		return nil
	}
	from, to, _ := strings.Cut(string(text), "-")
	low, errLow := strconv.ParseUint(strings.TrimSpace(from), 10, 16)
	high, errHigh := strconv.ParseUint(strings.TrimSpace(to), 10, 16)
	if errLow != nil || errHigh != nil || low == 0 || low > high {
		return fmt.Errorf("%q is not a port range: write it as 20000-20999, within 1-65535", text)
	}
	parsed := PortRange{Min: uint16(low), Max: uint16(high)}
	if parsed.pairs() == 0 {
		return fmt.Errorf("port range %s is too small: a call needs an even port and the odd one after it", text)
	}
	*r = parsed
	return nil
}

// MarshalText is the inverse of UnmarshalText.
func (r PortRange) MarshalText() ([]byte, error) {
	if r.ephemeral() {
		return nil, nil
	}
	return []byte(r.String()), nil
}

func (r PortRange) String() string {
	if r.ephemeral() {
		return "ephemeral"
	}
	return fmt.Sprintf("%d-%d", r.Min, r.Max)
}

func (r PortRange) ephemeral() bool { return r == PortRange{} }

// first returns the lowest even port.
func (r PortRange) first() int { return max(2, (int(r.Min)+1)&^1) }

// pairs returns how many calls fit.
func (r PortRange) pairs() int { return max(0, (int(r.Max)+1-r.first())/2) }
