package safeexpr

import (
	"cmp"
	"math"
	"reflect"
	"regexp"
	"regexp/syntax"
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
	// excess is 1 for a float above every integer.
	excess int
}

func asNumber(value any) (number, bool) {
	switch v := value.(type) {
	case int:
		return number{real: float64(v), whole: int64(v)}, true
	case float64:
		finite := !math.IsNaN(v) && !math.IsInf(v, 0)
		if v >= 1<<63 {
			return number{real: v, whole: math.MaxInt64, excess: 1}, finite
		}
		return number{real: v, whole: int64(max(v, -1<<63))}, finite
	case int64, time.Month, time.Weekday:
		i := reflect.ValueOf(v).Int()
		return number{real: float64(i), whole: i}, true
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
			return cmp.Or(cmp.Compare(n.real, m.real), cmp.Compare(n.whole, m.whole), cmp.Compare(n.excess, m.excess)), nil
		}
	}
	return 0, c.mismatch(a, b)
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
		return c.hasKey(r, among, key)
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

// hasKey refuses a map with keys that are not text, as groupBy can make, since "3" would miss 3.
func (c *comparison) hasKey(r *run, members reflect.Value, key string) (any, error) {
	if found := members.MapIndex(reflect.ValueOf(key)); found.IsValid() {
		return found.Interface() != nil, nil
	}
	if members.Type().Key().Kind() == reflect.String {
		return false, nil
	}
	for other := range members.Seq() {
		if kindOf(other.Interface()) != aText {
			return nil, fault.New(nil, "in cannot compare %s with keys that are not text", operand(c.left, aText))
		}
	}
	return false, r.spend(members.Len())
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
