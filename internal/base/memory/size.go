package memory

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Size is a number of bytes. It is a flag's value, and text in a configuration.
type Size int64

var sizeSyntax = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([KMGT])(?:I?B?)|B?)$`)

// Set reads plain bytes or a size such as 512M or 1.5GiB. Every unit is a power of 1,024.
func (s *Size) Set(text string) error {
	parts := sizeSyntax.FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return errors.New("a size is a number of bytes, or like 512M or 1GiB")
	}
	number, _ := strconv.ParseFloat(parts[1], 64) // too many digits give infinity
	bytes := math.Ceil(math.Ldexp(number, 10*strings.Index(" KMGT", parts[2])))
	if bytes >= math.MaxInt64 {
		return errors.New("the size is too large")
	}
	*s = Size(bytes)
	return nil
}

// UnmarshalText is Set.
func (s *Size) UnmarshalText(text []byte) error { return s.Set(string(text)) }

// Type names the value in a command's help.
func (*Size) Type() string { return "size" }

func (s Size) String() string {
	switch {
	case s == 0:
		return "0"
	case s < 1<<20:
		return fmt.Sprintf("%d bytes", int64(s))
	}
	return fmt.Sprintf("%d MiB", int64(s>>20))
}
