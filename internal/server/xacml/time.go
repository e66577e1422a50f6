package xacml

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
)

const wholeDay = 24 * time.Hour

var errUnclearTime = fault.New(nil, "the request's time is unknown: current-date and current-time each take one valid value")

// takeTime takes current-dateTime, or else current-date and current-time. What they leave out comes from the clock.
func (in *individual) takeTime(clock time.Time) error {
	whole, dates, times := in.bags["env.time"].values, in.bags[currentDate].values, in.bags[currentTime].values
	if len(whole) > 1 {
		return errors.New("the attribute env.time has more than one value")
	}
	if len(whole) == 1 {
		return in.takeDateTime(whole[0])
	}
	if dates == nil && times == nil {
		return nil
	}
	date, okDate := readPart(dates, time.DateOnly)
	timeOfDay, okTime := readPart(times, time.TimeOnly)
	at := combine(date, timeOfDay, clock)
	if !okDate || !okTime || at.IsZero() {
		// XACML allows any bag here, so only the conditions that need the time suffer.
		in.Attributes["env.time"] = errUnclearTime
		return nil
	}
	in.Time = at
	return nil
}

func (in *individual) takeDateTime(given any) error {
	at, _ := given.(time.Time)
	var err error
	if text, ok := given.(string); ok {
		at, err = parseDateTime(strings.TrimSpace(text))
	}
	// The engine would take the zero time for now.
	if err != nil || at.IsZero() {
		return syntaxError{fmt.Errorf("the request's time is not a valid %sdateTime", xsd)}
	}
	in.Time = at
	return nil
}

// timePart is a date or a time of day. Its zone is nil unless it states one.
type timePart struct {
	given bool
	at    time.Time
	zone  *time.Location
}

func readPart(values []any, layout string) (timePart, bool) {
	if len(values) != 1 {
		return timePart{}, len(values) == 0
	}
	text, _ := values[0].(string)
	text = strings.ToUpper(strings.TrimSpace(text))
	if zone, midnight := strings.CutPrefix(text, "24:00:00"); midnight {
		text = "00:00:00" + zone
	}
	if at, err := time.Parse(layout, text); err == nil {
		return timePart{given: true, at: at}, true
	}
	at, err := time.ParseInLocation(layout+"Z07:00", text, time.UTC)
	return timePart{given: true, at: at, zone: at.Location()}, err == nil
}

// zoneOr returns the part's zone, or else that of the other part, or else UTC.
func (p timePart) zoneOr(other timePart) *time.Location {
	switch {
	case p.zone != nil:
		return p.zone
	case other.zone != nil:
		return other.zone
	}
	return time.UTC
}

// combine finds the one moment of the date that has this time of day, even where their zones differ.
func combine(date, timeOfDay timePart, clock time.Time) time.Time {
	dateZone, timeZone := date.zoneOr(timeOfDay), timeOfDay.zoneOr(date)
	if !date.given {
		date.at = clock.In(dateZone)
	}
	if !timeOfDay.given {
		timeOfDay.at = clock.In(timeZone)
	}
	year, month, day := date.at.Date()
	hour, minute, second := timeOfDay.at.Clock()
	start := time.Date(year, month, day, 0, 0, 0, 0, dateZone)
	at := time.Date(year, month, day, hour, minute, second, timeOfDay.at.Nanosecond(), timeZone)
	return start.Add((at.Sub(start)%wholeDay + wholeDay) % wholeDay)
}
