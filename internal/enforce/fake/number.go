package fake

import (
	"encoding/binary"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
)

// widening says by how much to stretch the usual range of values.
func (d *drawer) widening(try int) float64 {
	if d.spread == 0 && try < ordinaryTries {
		return 1
	}
	return math.Pow(4, float64(d.IntN(1+min(d.spread+try/2, 20))))
}

// numbers holds what one decimal leaves for the next: the ranges, and room to work in.
type numbers struct {
	ranges                                    map[scaledType]unitRange
	width, to, count, drawn, quotient, offset big.Int
}

// decimal works in exact integers, counted in units of the last fraction digit.
func (d *drawer) decimal(t *datatype.Type, try int) string {
	scale := 2
	if try > 0 || d.spread >= ordinaryTries {
		scale = d.IntN(4 + max(fractionLength(t.Lower), fractionLength(t.Upper)) + min(d.spread/ordinaryTries, 6))
	}
	scale = min(scale, t.FractionDigits, t.TotalDigits)
	key := scaledType{t.Lower, t.Upper, t.TotalDigits, scale}
	r, ok := d.numbers.ranges[key]
	if !ok {
		r = key.unitRange()
		d.numbers.ranges[key] = r
	}
	width := d.numbers.width.Mul(r.unit, big.NewInt(int64(999*d.widening(try))))
	if t.Patterns != nil && try >= ordinaryTries && d.IntN(3) == 0 {
		width = power(d.IntN(3)) // a pattern may leave only the few values next to a bound
	}
	return spellUnits(d.between(r.lower, r.upper, r.unit, width, try+d.spread > 0 && d.IntN(2) == 0), scale)
}

// scaledType is what limits a decimal that has scale fraction digits.
type scaledType struct {
	lower, upper       *datatype.Bound
	totalDigits, scale int
}

// unitRange holds the number 1 and the limits, if any, in units of the last digit. Many values share it.
type unitRange struct{ unit, lower, upper *big.Int }

func (t scaledType) unitRange() unitRange {
	unit := power(t.scale)
	r := unitRange{unit, scaled(t.lower, unit, 1), scaled(t.upper, unit, -1)}
	if t.totalDigits > maxDraws {
		return r
	}
	most := new(big.Int).Sub(power(t.totalDigits), big.NewInt(1))
	if r.upper == nil || r.upper.Cmp(most) > 0 {
		r.upper = most
	}
	if least := new(big.Int).Neg(most); r.lower == nil || r.lower.Cmp(least) < 0 {
		r.lower = least
	}
	return r
}

func spellUnits(units *big.Int, scale int) string {
	if scale == 0 {
		return units.String()
	}
	text := units.String()
	digits := strings.TrimPrefix(text, "-")
	sign := text[:len(text)-len(digits)]
	digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
	return sign + digits[:len(digits)-scale] + "." + digits[len(digits)-scale:]
}

// between picks a number from usual to usual+width, with that window moved inside the
// limits. It goes below usual only if the limits force it to, or with mayGoLower.
// The result is valid until the next call.
func (d *drawer) between(lower, upper, usual, width *big.Int, mayGoLower bool) *big.Int {
	from := usual
	if lower != nil && (lower.Cmp(from) > 0 || lower.Sign() >= 0 && lower.Cmp(width) < 0 && mayGoLower) {
		from = lower
	}
	to := d.numbers.to.Add(from, width)
	if upper != nil && upper.Cmp(to) < 0 {
		to = upper
		if mayGoLower || upper.Cmp(from) <= 0 {
			from = new(big.Int).Sub(upper, width)
		}
		if lower != nil && lower.Cmp(from) > 0 {
			from = lower
		}
	}
	count := d.numbers.count.Sub(to, from)
	if count.Sign() <= 0 {
		return to
	}
	random := make([]byte, 0, 16)
	for range count.BitLen()/32 + 2 {
		random = binary.BigEndian.AppendUint32(random, d.Uint32())
	}
	_, offset := d.numbers.quotient.QuoRem(d.numbers.drawn.SetBytes(random), count.Add(count, big.NewInt(1)), &d.numbers.offset)
	return offset.Add(offset, from)
}

func power(digits int) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil)
}

func fractionLength(b *datatype.Bound) int {
	if b == nil {
		return 0
	}
	_, fraction, _ := strings.Cut(b.Value.Text, ".")
	return len(fraction)
}

// scaled returns the nearest whole number of units on the given side of a bound, or nil.
func scaled(b *datatype.Bound, unit *big.Int, side int64) *big.Int {
	if b == nil {
		return nil
	}
	whole, fraction, _ := strings.Cut(b.Value.Text, ".")
	units, _ := new(big.Int).SetString(whole+fraction, 10)
	units, rest := units.DivMod(units.Mul(units, unit), power(len(fraction)), new(big.Int))
	if exact := rest.Sign() == 0; exact && b.Exclusive || !exact && side > 0 {
		units.Add(units, big.NewInt(side))
	}
	return units
}

// limits returns the range of an ordered type on the number line, inside an outer range.
func limits(t *datatype.Type, lower, upper float64) (float64, float64) {
	if t.Lower != nil {
		lower = max(lower, t.Lower.Value.Float())
	}
	if t.Upper != nil {
		upper = min(upper, t.Upper.Value.Float())
	}
	return lower, upper
}

// near does what [drawer.between] does, for types that need no exact arithmetic.
func (d *drawer) near(lower, upper, usual, width float64) float64 {
	from := max(lower, usual)
	if from >= upper || d.spread >= ordinaryTries && from+width > upper {
		from = max(lower, upper-max(width, math.Abs(upper)/1e3))
	}
	to := min(upper, from+max(width, math.Abs(from)/1e3))
	return from + d.Float64()*(to-from)
}

// atBound sometimes returns an end of the range, which may be the only value that there is.
func (d *drawer) atBound(t *datatype.Type, try int) (string, bool) {
	b := [...]*datatype.Bound{t.Lower, t.Upper}[d.IntN(2)]
	if b == nil || try+d.spread < ordinaryTries || d.IntN(4) > 0 {
		return "", false
	}
	return b.Value.Text, true
}

func (d *drawer) float(t *datatype.Type, try int) string {
	if text, ok := d.atBound(t, try); ok {
		return text
	}
	if try > maxDraws/2 && try%ordinaryTries == 1 {
		return [...]string{"INF", "-INF"}[d.IntN(2)] // all that lies beyond some bounds
	}
	bits, largest := 64, math.MaxFloat64
	if t.Primitive == datatype.Float {
		bits, largest = 32, math.MaxFloat32
	}
	lower, upper := limits(t, -largest, largest)
	value := d.near(lower, upper, 1, 999*d.widening(try))
	if form := (try + d.spread) % 3; form < 2 && math.Abs(value) < 1e15 {
		return strconv.FormatFloat(value, 'f', 2-2*form, bits)
	}
	return strconv.FormatFloat(value, 'E', -1, bits)
}
