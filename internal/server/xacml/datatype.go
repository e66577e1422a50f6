package xacml

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	errLexical = errors.New("not a value of its type")

	integerPattern  = regexp.MustCompile(`^[+-]?\d+$`)
	doublePattern   = regexp.MustCompile(`^([+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|INF)|NaN)$`)
	durationPattern = regexp.MustCompile(`^(-)?P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$`)
)

// convert gives the value as conditions see it. A type that conditions do not have stays text.
func (v *value) convert() (any, error) {
	if structured, ok := v.native.(object); ok {
		return structured, nil
	}
	text := strings.TrimSpace(v.text)
	switch v.dataType {
	case xsd + "string":
		return v.text, nil
	case xsd + "boolean":
		return parseBoolean(text)
	case xsd + "integer":
		if n, err := strconv.Atoi(text); err == nil {
			return n, nil
		}
		// One that is too large stays text, since rounding could make it equal to another.
		return text, errUnless(integerPattern.MatchString(text))
	case xsd + "double":
		n, _ := strconv.ParseFloat(text, 64) // out of range gives infinity, as in XML Schema
		return n, errUnless(doublePattern.MatchString(text))
	case xsd + "dateTime":
		return parseDateTime(text)
	case xsd + "dayTimeDuration":
		return parseDuration(text)
	}
	return text, nil
}

func errUnless(valid bool) error {
	if !valid {
		return errLexical
	}
	return nil
}

func parseBoolean(text string) (bool, error) {
	set := text == "1" || strings.EqualFold(text, "true")
	return set, errUnless(set || text == "0" || strings.EqualFold(text, "false"))
}

// parseDateTime takes a time with no zone as UTC, so that replicas agree.
func parseDateTime(text string) (time.Time, error) {
	var extra time.Duration
	text = strings.ToUpper(text)
	if strings.Contains(text, "T24:00:00") {
		text = strings.Replace(text, "T24", "T00", 1)
		extra = 24 * time.Hour
	}
	at, err := time.Parse(time.RFC3339, text)
	if err != nil {
		at, err = time.Parse("2006-01-02T15:04:05", text)
	}
	return at.Add(extra), errUnless(err == nil)
}

func parseDuration(text string) (time.Duration, error) {
	parts := durationPattern.FindStringSubmatch(text)
	if parts == nil || strings.HasSuffix(text, "P") || strings.HasSuffix(text, "T") {
		return 0, errLexical
	}
	var seconds float64
	for i, unit := range []float64{24 * 3600, 3600, 60, 1} {
		n, _ := strconv.ParseFloat(parts[i+2], 64) // a part that is left out gives 0
		seconds += n * unit
	}
	nanoseconds := math.Round(seconds * float64(time.Second))
	if parts[1] != "" {
		nanoseconds = -nanoseconds
	}
	return time.Duration(nanoseconds), errUnless(math.Abs(nanoseconds) < math.MaxInt64)
}
