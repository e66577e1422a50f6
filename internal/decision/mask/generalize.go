package mask

import (
	"context"
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
)

func generalize(p *parameters, m *Mask) function {
	switch p.oneOf("to", "step", "prefix") {
	case "to":
		return toPeriod(p)
	case "step":
		return toMultiple(p)
	case "prefix":
		count := p.number("prefix", 1, 1, math.MaxInt32)
		m.KeepsText = true
		return func(_ context.Context, in Input) (string, error) { return firstCharacters(in.Value, count), nil }
	}
	return nil
}

func toPeriod(p *parameters) function {
	period := strings.ToLower(p.word("to"))
	p.inForce["to"] = period
	if period != "year" && period != "month" && period != "" {
		p.problem("parameter to is %q, but must be year or month", period)
	}
	return func(_ context.Context, in Input) (string, error) {
		d, err := parseDate(in.Value)
		if err != nil {
			return "", err
		}
		year, month, _ := d.day.Date()
		if period == "year" {
			month = time.January
		}
		d.day = time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
		d.clock = strings.Map(zeroDigit, d.clock)
		return d.spell()
	}
}

func zeroDigit(r rune) rune {
	if isNoDigit(r) {
		return r
	}
	return '0'
}

func toMultiple(p *parameters) function {
	text := p.word("step")
	step, ok := parseDecimal(text)
	if text != "" && (!ok || step.sign == "-" || strings.Trim(step.whole+step.fraction, "0") == "") {
		p.problem("parameter step is %q, but must be a number above 0, such as 10 or 0.5", text)
	}
	return func(_ context.Context, in Input) (string, error) {
		value, ok := parseDecimal(in.Value)
		if !ok {
			return "", errors.New("the value is no number like 37 or -2.50")
		}
		places := max(len(value.fraction), len(step.fraction))
		return value.spell(roundDown(value.scaled(places), step.scaled(places)), places), nil
	}
}

// roundDown takes and gives whole numbers as text. Most are small enough to do without math/big.
func roundDown(number, step string) string {
	n, errNumber := strconv.ParseInt(number, 10, 62)
	s, errStep := strconv.ParseInt(step, 10, 62)
	if errNumber == nil && errStep == nil {
		return strconv.FormatInt(n-(n%s+s)%s, 10)
	}
	large, _ := new(big.Int).SetString(number, 10)
	multiple, _ := new(big.Int).SetString(step, 10)
	return large.Sub(large, multiple.Mod(large, multiple)).String()
}

// maxDigits bounds the work on one number.
const maxDigits = 1000

// decimal is a number as it was spelt.
type decimal struct{ sign, whole, fraction string }

func parseDecimal(text string) (d decimal, ok bool) {
	unsigned := strings.TrimLeft(text, "+-")
	d.sign = text[:len(text)-len(unsigned)]
	d.whole, d.fraction, _ = strings.Cut(unsigned, ".")
	digits := d.whole + d.fraction
	return d, len(d.sign) <= 1 && digits != "" && len(digits) <= maxDigits && !strings.ContainsFunc(digits, isNoDigit)
}

func isNoDigit(r rune) bool { return r < '0' || r > '9' }

// scaled returns the number without its point, with zeros added up to so many places.
func (d decimal) scaled(places int) string {
	return d.sign + d.whole + d.fraction + strings.Repeat("0", places-len(d.fraction))
}

// spell writes a scaled number with the plus sign, the leading zeros and at least the places of d.
func (d decimal) spell(number string, places int) string {
	digits, negative := strings.CutPrefix(number, "-")
	width := 1
	if strings.HasPrefix(d.whole, "0") {
		width = len(d.whole)
	}
	digits = strings.Repeat("0", max(0, width+places-len(digits))) + digits
	text, fraction := digits[:len(digits)-places], digits[len(digits)-places:]
	fraction = fraction[:max(len(d.fraction), len(strings.TrimRight(fraction, "0")))]
	if fraction != "" {
		text += "." + fraction
	}
	if negative {
		return "-" + text
	}
	return strings.TrimPrefix(d.sign, "-") + text
}
