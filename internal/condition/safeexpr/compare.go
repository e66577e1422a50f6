package safeexpr

import (
	"cmp"
	"math"
	"reflect"
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"
	"time"

	"github.com/xxacf/xxacf/internal/base/fault"
)

const (
	unnamed = "a value"

	aText     = "text"
	aNumber   = "a number"
	aBoolean  = "a boolean"
	aTime     = "a time"
	aDuration = "a duration"
	aList     = "a list"
	aMap      = "a map"
)

func kindOf(value any) string {
	switch value.(type) {
	case nil:
		return "null"
	case string:
		return aText
	case bool:
		return aBoolean
	case time.Time:
		return aTime
	case time.Duration:
		return aDuration
	}
	switch v := reflect.ValueOf(value); {
	case v.CanInt() || v.CanFloat():
		return aNumber
	case v.Kind() == reflect.Slice:
		return aList
	case v.Kind() == reflect.Map:
		return aMap
	}
	return "an unsupported value"
}

// number keeps integers exact, since a float64 would make large ids equal.
type number struct {
	real  float64
	whole int64
}

func asNumber(value any) (number, bool) {
	switch v := value.(type) {
	case int:
		return number{float64(v), int64(v)}, true
	case float64:
		return number{v, int64(max(min(v, 1<<63-1024), -1<<63))}, !math.IsNaN(v) && !math.IsInf(v, 0)
	case int64, time.Month, time.Weekday:
		i := reflect.ValueOf(v).Int()
		return number{float64(i), i}, true
	}
	return number{}, false
}

// comparison is one operator in an expression, and what to call its operands.
type comparison struct {
	operator, left, right string
	pattern               *pattern
}

func (c *comparison) mismatch(a, b any) error {
	left, right := kindOf(a), kindOf(b)
	if left == aNumber && right == aNumber {
		return errNumber
	}
	text, other, hint := c.left, right, ""
	if right == aText {
		text, other = c.right, left
	}
	if text == unnamed {
		text = "..."
	}
	if left == aText || right == aText {
		hint = map[string]string{
			aNumber:   "; write float(" + text + ") to compare numbers",
			aTime:     "; write date(" + text + ") to compare times",
			aDuration: "; write duration(" + text + ") to compare durations",
			aBoolean:  `; write string(...) == "true" to accept both`,
		}[other]
	}
	return fault.New(nil, "%s cannot compare %s with %s%s", c.operator, operand(c.left, left), operand(c.right, right), hint)
}

func operand(name, kind string) string {
	if name == unnamed {
		return kind
	}
	return name + " (" + kind + ")"
}

// compare orders two values of one ordered kind.
func (c *comparison) compare(r *run, a, b any) (int, error) {
	switch x := a.(type) {
	case string:
		if y, ok := b.(string); ok {
			return strings.Compare(x, y), r.spend(min(len(x), len(y)) / bytesPerStep)
		}
	case time.Time:
		if y, ok := b.(time.Time); ok {
			return x.Compare(y), nil
		}
	case time.Duration:
		if y, ok := b.(time.Duration); ok {
			return cmp.Compare(x, y), nil
		}
	default:
		n, okN := asNumber(a)
		if m, okM := asNumber(b); okN && okM {
			return cmp.Or(cmp.Compare(n.real, m.real), cmp.Compare(n.whole, m.whole)), nil
		}
	}
	return 0, c.mismatch(a, b)
}

func (c *comparison) order(r *run, args []any) (any, error) {
	sign, err := c.compare(r, args[0], args[1])
	if err != nil {
		return nil, err
	}
	// "9" sorts after "10", which is never what a clearance level means.
	if x, ok := numeral(args[0]); ok {
		if y, ok := numeral(args[1]); ok && c.holds(cmp.Compare(x, y)) != c.holds(sign) {
			return nil, fault.New(nil, "%s orders %s and %s differently as text and as numbers; write float(...) around both",
				c.operator, operand(c.left, aText), operand(c.right, aText))
		}
	}
	return c.holds(sign), nil
}

func numeral(value any) (float64, bool) {
	text, ok := value.(string)
	if !ok {
		return 0, false
	}
	f, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return f, err == nil && !math.IsNaN(f) && !math.IsInf(f, 0)
}

func (c *comparison) holds(sign int) bool {
	switch c.operator {
	case "<":
		return sign < 0
	case "<=":
		return sign <= 0
	case ">":
		return sign > 0
	}
	return sign >= 0
}

func (c *comparison) equality(r *run, args []any) (any, error) {
	same, err := c.equal(r, args[0], args[1], 0)
	return same == (c.operator == "=="), err
}

func (c *comparison) equal(r *run, a, b any, depth int) (bool, error) {
	if err := r.spend(1); err != nil {
		return false, err
	}
	if x, ok := a.(bool); ok {
		if y, ok := b.(bool); ok {
			return x == y, nil
		}
	}
	if x, y := reflect.ValueOf(a), reflect.ValueOf(b); x.Kind() == y.Kind() && (x.Kind() == reflect.Slice || x.Kind() == reflect.Map) {
		return c.equalMembers(r, x, y, depth+1)
	}
	sign, err := c.compare(r, a, b)
	return sign == 0, err
}

// equalMembers looks at every pair, so that map order cannot choose between false and an error.
func (c *comparison) equalMembers(r *run, x, y reflect.Value, depth int) (bool, error) {
	if depth > maxDepth {
		return false, errTooDeep
	}
	if x.Len() != y.Len() {
		return false, nil
	}
	all := true
	for key, item := range x.Seq2() {
		var other reflect.Value
		if y.Kind() == reflect.Slice {
			other = y.Index(int(key.Int()))
		} else {
			other = y.MapIndex(key)
		}
		if !other.IsValid() {
			all = false
			continue
		}
		same, err := c.equal(r, item.Interface(), other.Interface(), depth)
		if err != nil {
			return false, err
		}
		all = all && same
	}
	return all, nil
}

// membership is true if any item is equal, and false only if all could be compared.
func (c *comparison) membership(r *run, args []any) (any, error) {
	needle, among := args[0], reflect.ValueOf(args[1])
	if needle == nil {
		return nil, errNull
	}
	if key, ok := needle.(string); ok && among.Kind() == reflect.Map {
		found := among.MapIndex(reflect.ValueOf(key))
		return found.IsValid() && found.Interface() != nil, nil
	}
	if among.Kind() != reflect.Slice {
		return nil, fault.New(nil, "in needs a list on its right, not %s", operand(c.right, kindOf(args[1])))
	}
	var firstMismatch error
	for i := range among.Len() {
		same, err := c.equal(r, needle, among.Index(i).Interface(), 0)
		if err == nil && same {
			return true, nil
		}
		if err != nil {
			firstMismatch = cmp.Or(firstMismatch, err)
			// Describing a mismatch costs far more than a comparison.
			if err := r.spend(stepsBetweenChecks); err != nil {
				return nil, err
			}
		}
	}
	return false, firstMismatch
}

type pattern struct {
	*regexp.Regexp
	size int
}

func compilePattern(text string) (*pattern, error) {
	parsed, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		return nil, err
	}
	code, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return nil, err
	}
	compiled, err := regexp.Compile(text)
	return &pattern{compiled, len(code.Inst)}, err
}

// maxPatternBytes bounds a pattern that is not a literal, since compiling cannot be cancelled.
const maxPatternBytes = 512

func (c *comparison) match(r *run, args []any) (any, error) {
	text, okText := args[0].(string)
	source, okSource := args[1].(string)
	if !okText || !okSource {
		return nil, fault.New(nil, "matches needs text, not %s and %s", operand(c.left, kindOf(args[0])), operand(c.right, kindOf(args[1])))
	}
	p := c.pattern
	if p == nil {
		if len(source) > maxPatternBytes {
			return nil, fault.New(nil, "matches was given a pattern of more than %d bytes", maxPatternBytes)
		}
		var err error
		if p, err = compilePattern(source); err != nil {
			return nil, err
		}
		if err := r.spend(p.size * bytesPerStep); err != nil {
			return nil, err
		}
	}
	metered := &meteredText{run: r, text: *strings.NewReader(text), cost: 1 + p.size/64}
	found := p.MatchReader(metered)
	return found, metered.err
}
