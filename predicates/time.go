package predicates

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/condition/safeexpr"
)

var timePredicate = Definition{
	Name: "time",
	Parameters: []Parameter{
		{Name: "from"}, {Name: "to"}, {Name: "days", Repeated: true}, {Name: "dates", Repeated: true}, {Name: "zone"},
	},
	Stable:  true,
	Compile: compileTime,
}

const wholeDay = 24 * time.Hour

// schedule is read off the wall clock, so daylight saving needs no arithmetic.
type schedule struct {
	zone     *time.Location
	from, to time.Duration
	days     []weekdays
	dates    []dateRange
}

type weekdays [7]bool

// dateRange includes both ends, which are midnights in UTC.
type dateRange struct{ first, last time.Time }

func compileTime(spec Spec) (Func, error) {
	var s schedule
	var errs [6]error
	s.zone, errs[0] = parseZone(cmp.Or(spec.Value("zone"), "UTC"))
	s.from, errs[1] = parseClock("from", cmp.Or(spec.Value("from"), "00:00"))
	s.to, errs[2] = parseClock("to", cmp.Or(spec.Value("to"), "24:00"))
	s.days, errs[3] = parseList(spec, "days", parseDays)
	s.dates, errs[4] = parseList(spec, "dates", parseDates)
	switch {
	case spec.Value("from")+spec.Value("to")+spec.Value("days")+spec.Value("dates") == "":
		errs[5] = errors.New("it needs at least one of the parameters from, to, days and dates")
	case errs[1] == nil && errs[2] == nil && (s.from == s.to || s.from == wholeDay):
		errs[5] = errors.New("from and to leave no time between them; leave both out for the whole day")
	}
	return func(ctx context.Context, in Input) (bool, error) {
		now, err := in.Attributes.Get(ctx, "env.time")
		return err == nil && s.includes(now.(time.Time)), err
	}, errors.Join(errs[:]...)
}

func (s *schedule) includes(t time.Time) bool {
	t = t.In(s.zone)
	clock := sinceMidnight(t)
	date := time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
	switch overnight := s.to < s.from; {
	case overnight && clock < s.to:
		// The small hours belong to the day on which the window opened.
		date = date.Add(-wholeDay)
	case clock < s.from, !overnight && clock >= s.to:
		return false
	}
	onDay := slices.ContainsFunc(s.days, func(d weekdays) bool { return d[date.Weekday()] })
	onDate := slices.ContainsFunc(s.dates, func(r dateRange) bool { return !date.Before(r.first) && !date.After(r.last) })
	return (onDay || s.days == nil) && (onDate || s.dates == nil)
}

func sinceMidnight(t time.Time) time.Duration {
	hour, minute, second := t.Clock()
	return time.Duration((hour*60+minute)*60+second) * time.Second
}

func parseZone(name string) (*time.Location, error) {
	zone, err := safeexpr.Zone(name)
	if err != nil {
		return nil, fmt.Errorf("parameter zone: %w", err)
	}
	return zone, nil
}

func parseClock(name, text string) (time.Duration, error) {
	plain := strings.ToUpper(strings.Join(strings.Fields(text), ""))
	if plain == "24:00" || plain == "24:00:00" {
		return wholeDay, nil
	}
	for _, layout := range []string{"15:04", "15:04:05", "3:04PM", "3PM"} {
		if t, err := time.Parse(layout, plain); err == nil {
			return sinceMidnight(t), nil
		}
	}
	return 0, fmt.Errorf("parameter %s: %q is not a time of day like 22:00 (dates go in the parameter dates)", name, text)
}

var dashes = strings.NewReplacer("..", "-", "–", "-")

// parseDays reads days and ranges of days, which may run over the weekend.
func parseDays(item string) (weekdays, error) {
	var days weekdays
	ends := strings.Split(dashes.Replace(strings.ToLower(item)), "-")
	for i := range ends {
		ends[i] = strings.TrimSpace(ends[i])
	}
	for _, span := range strings.Fields(strings.Join(ends, "-")) {
		from, to, two := strings.Cut(span, "-")
		if !two {
			to = from
		}
		first, last := weekday(from), weekday(to)
		if first < 0 || last < 0 {
			return days, errors.New("is not a day like mon or a range like mon-fri")
		}
		for d := first; d != last; d = (d + 1) % 7 {
			days[d] = true
		}
		days[last] = true
	}
	return days, nil
}

func weekday(name string) time.Weekday {
	for d := time.Sunday; d <= time.Saturday; d++ {
		if len(name) >= 3 && strings.HasPrefix(strings.ToLower(d.String()), name) {
			return d
		}
	}
	return -1
}

func parseDates(item string) (dateRange, error) {
	from, to, two := strings.Cut(item, "..")
	if !two {
		to = from
	}
	from, to = strings.TrimSpace(from), strings.TrimSpace(to)
	first, errFirst := time.Parse("2006-1-2", cmp.Or(from, "0001-01-01"))
	last, errLast := time.Parse("2006-1-2", cmp.Or(to, "9999-12-31"))
	switch {
	case errFirst != nil || errLast != nil || from+to == "":
		return dateRange{}, errors.New("is not a date like 2026-12-24 or a range like 2026-12-24..2027-01-02")
	case last.Before(first):
		return dateRange{}, errors.New("ends before it begins")
	}
	return dateRange{first, last}, nil
}
