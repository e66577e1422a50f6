package datatype

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

// MaxYearDigits bounds a year, and each part of a duration in years or months.
const MaxYearDigits = 11

// SecondsPerMonth is the length of the average Gregorian month.
const SecondsPerMonth = 2629746

const widestZone = 14 * 60 * 60

// layouts spell each calendar type, with one letter for each field.
var layouts = [...]string{
	DateTime: "Y-M-DTh:m:s", Time: "h:m:s", Date: "Y-M-D", GYearMonth: "Y-M",
	GYear: "Y", GMonthDay: "--M-D", GDay: "---D", GMonth: "--M",
}

// moment is a point in time. The fields that a type lacks are those of
// 1972-01-01T00:00:00, which starts a long month in a leap year.
type moment struct {
	seconds  int64
	fraction string
	zoned    bool
}

// cursor reads a date from left to right, and remembers whether anything was wrong.
type cursor struct {
	rest string
	bad  bool
}

func (c *cursor) take(prefix string) (found bool) {
	c.rest, found = strings.CutPrefix(c.rest, prefix)
	return found
}

func (c *cursor) require(ok bool) { c.bad = c.bad || !ok }

func (c *cursor) digits() string {
	run := c.rest[:len(c.rest)-len(strings.TrimLeft(c.rest, digits))]
	c.rest = c.rest[len(run):]
	return run
}

func (c *cursor) field(lowest, highest int) int {
	run := c.digits()
	n, _ := strconv.Atoi(run)
	c.require(len(run) == 2 && lowest <= n && n <= highest)
	return n
}

func (c *cursor) year() int {
	negative := c.take("-")
	run := c.digits()
	year, _ := strconv.Atoi(run)
	c.require(year != 0 && (len(run) == 4 || len(run) > 4 && run[0] != '0') && len(run) <= MaxYearDigits)
	if negative {
		return -year
	}
	return year
}

// zone returns the seconds east of UTC.
func (c *cursor) zone() int {
	if c.rest == "" || c.take("Z") {
		return 0
	}
	west := c.take("-")
	c.require(west || c.take("+"))
	offset := c.field(0, 14) * 3600
	c.require(c.take(":"))
	offset += c.field(0, 59) * 60
	c.require(offset <= widestZone)
	if west {
		return -offset
	}
	return offset
}

func parseMoment(p Primitive, s string) (m moment, ok bool) {
	c := cursor{rest: s}
	year, month, day, clock := 1972, 1, 1, 0
	for i, part := range layouts[p] {
		switch part {
		case 'Y':
			year = c.year()
		case 'M':
			month = c.field(1, 12)
		case 'D':
			day = c.field(1, 31)
		case 'h':
			clock = c.field(0, 24)
		case 'm', 's':
			clock = clock*60 + c.field(0, 59)
			if part == 's' && c.take(".") {
				m.fraction = c.digits()
				c.require(m.fraction != "")
			}
		default:
			c.require(c.take(layouts[p][i : i+1]))
		}
	}
	const midnight = 24 * 60 * 60
	m.fraction = strings.TrimRight(m.fraction, "0")
	m.zoned = c.rest != ""
	c.require(clock < midnight || clock == midnight && m.fraction == "")
	if p == Time {
		clock %= midnight
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	m.seconds = date.Unix() + int64(clock-c.zone())
	return m, !c.bad && c.rest == "" && date.Day() == day
}

// compare orders a moment that has no zone only if every zone would give the same order.
func (m moment) compare(n moment) (order int, ordered bool) {
	shifted := func(by int64) int {
		return cmp.Or(cmp.Compare(m.seconds+by, n.seconds), cmp.Compare(m.fraction, n.fraction))
	}
	return shifted(0), m.zoned == n.zoned || shifted(-widestZone) == shifted(widestZone)
}

type duration struct {
	months  int64
	seconds float64
}

func parseDuration(s string) (d duration, ok bool) {
	c := cursor{rest: s}
	negative := c.take("-")
	c.require(c.take("P") && c.rest != "")
	years, months := c.amount("Y"), c.amount("M")
	c.require(max(years, months) < 1e11)
	d = duration{int64(years*12 + months), c.amount("D") * 86400}
	if c.take("T") {
		c.require(c.rest != "")
		d.seconds += c.amount("H")*3600 + c.amount("M")*60 + c.amount("S")
	}
	if negative {
		d = duration{-d.months, -d.seconds}
	}
	return d, !c.bad && c.rest == ""
}

// amount reads the next number if unit follows it.
func (c *cursor) amount(unit string) float64 {
	number, rest, found := strings.Cut(c.rest, unit)
	if !found || !isDigits(number) && (unit != "S" || !isDecimal(number) || unsigned(number) != number) {
		return 0
	}
	c.rest = rest
	n, _ := strconv.ParseFloat(number, 64)
	return n
}

// compare adds both durations to the four dates that the standard names. They
// have an order if all four agree.
func (d duration) compare(e duration) (order int, ordered bool) {
	for i, start := range [...]struct{ year, month int64 }{{1696, 9}, {1697, 2}, {1903, 3}, {1903, 7}} {
		after := func(d duration) int64 {
			return time.Date(int(start.year), time.Month(start.month+d.months), 1, 0, 0, 0, 0, time.UTC).Unix()
		}
		next := cmp.Compare(float64(after(d)-after(e)), e.seconds-d.seconds)
		if i > 0 && next != order {
			return 0, false
		}
		order = next
	}
	return order, true
}
