package mask

import (
	"errors"
	"regexp"
	"time"
)

var errNoDate = errors.New("the value is no ISO 8601 or HL7 date")

const zonePattern = `(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$`

// What may follow a date: a time, and then a zone. Anything else could carry
// a second date or a name past the mask.
var (
	afterExtendedDate = regexp.MustCompile(`^([T ](?:[01]\d|2[0-4])(?::[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?)?)?` + zonePattern)
	afterBasicDate    = regexp.MustCompile(`^(T?(?:[01]\d|2[0-4])(?:[0-5]\d(?:[0-6]\d(?:[.,]\d+)?)?)?)?` + zonePattern)
)

// date is a calendar date as it was spelt, such as 2005-05-01T14:30Z, 200505011430-0500 or 2005.
type date struct {
	// day is the first of the year or month if the spelling is no more precise.
	day time.Time
	// parts counts those that are spelt, of year, month and day.
	parts       int
	dashes      bool
	clock, zone string
}

func parseDate(text string) (date, error) {
	year, rest, found := cutDigits(text, 4)
	if !found || year == 0 {
		return date{}, errNoDate
	}
	d := date{parts: 1, dashes: len(rest) > 0 && rest[0] == '-'}
	monthAndDay := [2]int{1, 1}
	for ; d.parts < 3; d.parts++ {
		number, after, found := d.cutPart(rest)
		if !found {
			break
		}
		monthAndDay[d.parts-1], rest = number, after
	}
	d.day = time.Date(year, time.Month(monthAndDay[0]), monthAndDay[1], 0, 0, 0, 0, time.UTC)
	if _, month, day := d.day.Date(); int(month) != monthAndDay[0] || day != monthAndDay[1] {
		return date{}, errNoDate
	}
	return d, d.readClockAndZone(rest)
}

// cutPart takes the month or the day from the front of text.
func (d *date) cutPart(text string) (number int, rest string, found bool) {
	if !d.dashes {
		return cutDigits(text, 2)
	}
	if text == "" || text[0] != '-' {
		return 0, text, false
	}
	number, rest, found = cutDigits(text[1:], 2)
	isZone := rest != "" && (rest[0] == ':' || isDigit(rest[0])) // as in 2005-05:00 and 2005-0500
	return number, rest, found && !isZone
}

func (d *date) readClockAndZone(text string) error {
	if text == "" {
		return nil
	}
	pattern := afterBasicDate
	if d.dashes {
		pattern = afterExtendedDate
	}
	parts := pattern.FindStringSubmatch(text)
	if parts == nil || parts[1] != "" && d.parts < 3 || d.parts == 1 && !isZoneOfYear(parts[2]) {
		return errNoDate
	}
	d.clock, d.zone = parts[1], parts[2]
	return nil
}

// isZoneOfYear tells the zone in 2005-0500 from the second year in 2005-2010.
func isZoneOfYear(zone string) bool { return zone == "Z" || zone[1:3] <= "14" }

func cutDigits(text string, count int) (number int, rest string, found bool) {
	if len(text) < count {
		return 0, text, false
	}
	for i := range count {
		if !isDigit(text[i]) {
			return 0, text, false
		}
		number = number*10 + int(text[i]-'0')
	}
	return number, text[count:], true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (d *date) spell() (string, error) {
	year, month, day := d.day.Date()
	if year < 1 || year > 9999 {
		return "", errors.New("the date would leave the years 1 to 9999")
	}
	text := appendTwoDigits(appendTwoDigits(make([]byte, 0, 40), year/100), year%100)
	for _, part := range []int{int(month), day}[:d.parts-1] {
		if d.dashes {
			text = append(text, '-')
		}
		text = appendTwoDigits(text, part)
	}
	return string(append(append(text, d.clock...), d.zone...)), nil
}

func appendTwoDigits(text []byte, n int) []byte { return append(text, byte('0'+n/10), byte('0'+n%10)) }
