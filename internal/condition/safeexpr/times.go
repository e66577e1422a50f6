package safeexpr

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"
)

// zoneSteps is the cost of loading a zone, which reads a file.
const zoneSteps = 1000

var dateLayouts = []string{
	time.RFC3339, time.DateOnly, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04", "2006-01-02T15:04:05Z0700",
	time.DateTime, "2006-01-02 15:04:05Z07:00", "2006-01-02 15:04", time.RFC822, time.RFC822Z, time.RFC850, time.RFC1123, time.RFC1123Z,
}

// Zone loads an IANA time zone. It refuses the names that stand for the host's own.
func Zone(name string) (*time.Location, error) {
	if strings.EqualFold(name, "UTC") {
		return time.UTC, nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" || name == "localtime" {
		return nil, fmt.Errorf("%q is not an IANA time zone like Europe/Belgrade (letter case counts)", name)
	}
	return zone, nil
}

func now(_ *run, args []any) (any, error) {
	if len(args) > 1 {
		return args[0].(time.Time).In(args[1].(*time.Location)), nil
	}
	return args[0], nil
}

func timezone(r *run, args []any) (any, error) {
	r.steps += zoneSteps
	return Zone(strings.TrimSpace(args[0].(string)))
}

// date takes a time, or a text with perhaps a layout and a zone.
func date(r *run, args []any) (any, error) {
	if t, ok := args[0].(time.Time); ok && len(args) == 1 {
		return t, nil
	}
	text, layouts, zone := strings.TrimSpace(args[0].(string)), dateLayouts, time.UTC
	if len(args) > 1 {
		layouts = []string{args[1].(string)}
	}
	if len(args) > 2 {
		named, err := timezone(r, args[2:])
		if err != nil {
			return nil, err
		}
		zone = named.(*time.Location)
	}
	for _, layout := range layouts {
		if t, err := time.ParseInLocation(layout, text, zone); err == nil {
			return t, checkDate(t, zone)
		}
	}
	return nil, fmt.Errorf("%q is not a date like 2026-03-01 or 2026-03-01T09:30:00+01:00", text)
}

// checkDate refuses what package time makes up: the year 0, and UTC for an abbreviation that it does not know.
func checkDate(t time.Time, zone *time.Location) error {
	if t.Year() == 0 {
		return errors.New("the date has no year; for a time of day, use the time predicate or now().Hour()")
	}
	if name, _ := t.Zone(); t.Location() != zone && name != "" && name != "UTC" && name != "GMT" {
		return fmt.Errorf("the zone %s is ambiguous; give an offset such as +01:00", name)
	}
	return nil
}

// timeBetween refuses a span of more than 292 years, which package time would cut short.
func timeBetween(_ *run, args []any) (any, error) {
	to, from := args[0].(time.Time), args[1].(time.Time)
	span := to.Sub(from)
	if !from.Add(span).Equal(to) {
		return nil, errOverflow
	}
	return span, nil
}

func inNanosecondRange(r *run, args []any) (any, error) {
	if t, ok := args[0].(time.Time); ok && !time.Unix(0, t.UnixNano()).Equal(t) {
		return nil, errOverflow
	}
	return receiver(r, args)
}

// maxCalendarStep keeps AddDate from wrapping round, and its result within the range of UnixMicro.
const maxCalendarStep = 200_000

func calendarStep(r *run, args []any) (any, error) {
	if n, ok := asNumber(args[0]); ok && math.Abs(n.real) > maxCalendarStep {
		return nil, errOverflow
	}
	return weighed(r, args)
}

// calendarNumbers lets the type check take a weekday or a month for the number that it is compared as.
type calendarNumbers struct{}

func (calendarNumbers) Visit(node *ast.Node) {
	n, ok := (*node).(*ast.BinaryNode)
	if !ok || isCalendarCall(n.Left) && isCalendarCall(n.Right) || slices.Contains([]string{"+", "-", "*", "%"}, n.Operator) {
		return
	}
	for _, operand := range []*ast.Node{&n.Left, &n.Right} {
		if isCalendarCall(*operand) {
			*operand = located(&ast.BuiltinNode{Name: "int", Arguments: []ast.Node{*operand}}, *operand)
		}
	}
}

func isCalendarCall(n ast.Node) bool {
	name := methodName(n)
	return name == "Weekday" || name == "Month"
}

// methodName returns the method that n calls, or "".
func methodName(n ast.Node) string {
	call, ok := n.(*ast.CallNode)
	if !ok {
		return ""
	}
	method, ok := call.Callee.(*ast.MemberNode)
	if !ok {
		return ""
	}
	name, ok := method.Property.(*ast.StringNode)
	if !ok {
		return ""
	}
	return name.Value
}
