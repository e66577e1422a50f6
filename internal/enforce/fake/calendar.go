package fake

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
)

const (
	day  = 24 * 60 * 60
	year = 12 * datatype.SecondsPerMonth

	// Types that have no year are placed in 1972.
	start1972 = 730 * day
	start2000 = 10957 * day
	farthest  = 1e17
)

// calendars gives the layout of each type after its year, and the span of those that have no year.
var calendars = map[datatype.Primitive]struct {
	layout string
	span   float64
}{
	datatype.DateTime:   {layout: "-01-02T15:04:05.999999"},
	datatype.Date:       {layout: "-01-02"},
	datatype.GYearMonth: {layout: "-01"},
	datatype.GYear:      {},
	datatype.Time:       {"15:04:05.999999", day},
	datatype.GMonthDay:  {"--01-02", 366 * day},
	datatype.GDay:       {"---02", 31 * day},
	datatype.GMonth:     {"--01", 366 * day},
}

func (d *drawer) moment(t *datatype.Type, try int) string {
	if text, ok := d.atBound(t, try); ok {
		return text
	}
	calendar := calendars[t.Primitive]
	// Only a value in the zone of a bound is sure to compare with it.
	zone, offset := "", 0.0
	if b := cmp.Or(t.Lower, t.Upper); b != nil {
		zone, offset = zoneOf(b.Value.Text)
	}
	lower, upper := limits(t, -farthest, farthest)
	usual, width := float64(start2000), min(25*d.widening(try), 7000)*year
	if calendar.span > 0 {
		usual, width = start1972-offset, calendar.span
		lower, upper = limits(t, usual, usual+width-1)
	} else if t.Upper != nil && t.Lower == nil {
		lower = min(upper-day, -1969*year) // stay in the common era where that is possible
	}
	seconds, fraction := math.Modf(d.near(lower, upper, usual, width) + offset)
	if try < ordinaryTries || d.IntN(2) == 0 {
		fraction = 0
	}
	at := time.Unix(int64(seconds), int64(fraction*1e9)).UTC()
	text := at.Format(calendar.layout) + zone
	if calendar.span > 0 {
		return text
	}
	return fmt.Sprintf("%.4d%s", at.Year(), text)
}

func zoneOf(text string) (zone string, secondsEast float64) {
	for _, length := range []int{len("Z"), len("+01:00")} {
		zone = text[max(0, len(text)-length):]
		if at, err := time.Parse("Z07:00", zone); err == nil {
			_, offset := at.Zone()
			return zone, float64(offset)
		}
	}
	return "", 0
}

func (d *drawer) duration(t *datatype.Type, try int) string {
	if text, ok := d.atBound(t, try); ok {
		return text
	}
	lower, upper := limits(t, -farthest, farthest)
	seconds := d.near(lower, upper, min(day, max(0, upper-day)), min(d.widening(try), 1000)*year)
	sign := ""
	if seconds < 0 {
		seconds, sign = -seconds, "-"
	}
	if t.Patterns != nil && try >= ordinaryTries && d.IntN(2) == 0 {
		return sign + d.inSomeUnits(int64(seconds))
	}
	// Validators disagree on how days compare with months, so start with the unit of the bounds.
	if b := cmp.Or(t.Lower, t.Upper); b != nil && strings.ContainsAny(strings.Split(b.Value.Text, "T")[0], "YM") {
		try += 2
	}
	switch whole := int64(seconds); {
	case try%5 == 0 && whole >= day:
		return fmt.Sprintf("%sP%dD", sign, whole/day)
	case try%5 == 2 && whole >= datatype.SecondsPerMonth:
		return fmt.Sprintf("%sP%dM", sign, whole/datatype.SecondsPerMonth)
	case try%5 == 3 && whole >= datatype.SecondsPerMonth:
		return fmt.Sprintf("%sP%dM%dD", sign, whole/datatype.SecondsPerMonth, whole%datatype.SecondsPerMonth/day)
	case try%5 < 4:
		return fmt.Sprintf("%sPT%dH%dM%dS", sign, whole/3600, whole/60%60, whole%60)
	}
	return sign + "PT" + strconv.FormatFloat(seconds, 'f', 6, 64) + "S"
}

var durationUnits = [...]struct {
	letter  string
	seconds int64
}{{"Y", year}, {"M", datatype.SecondsPerMonth}, {"D", day}, {"H", 3600}, {"M", 60}, {"S", 1}}

// inSomeUnits spells a duration in a random choice of units, since a pattern may ask for any.
func (d *drawer) inSomeUnits(seconds int64) string {
	text, chosen := "P", 1+d.IntN(1<<len(durationUnits)-1)
	for i, unit := range durationUnits {
		if chosen&(1<<i) == 0 {
			continue
		}
		if unit.seconds < day && !strings.Contains(text, "T") {
			text += "T"
		}
		text += strconv.FormatInt(seconds/unit.seconds, 10) + unit.letter
		seconds %= unit.seconds
	}
	return text
}
