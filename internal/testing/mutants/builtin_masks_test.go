package mutants

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/expr-lang/expr"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xpath"
)

type mask struct {
	name, text string
	everywhere bool
	parameters map[string]string
}

var maskParameters = map[string]string{
	"constant": "value", "partial": "left right char", "hash": "key domain length", "pseudonym": "key domain",
	"shift": "key days per by", "generalize": "to step prefix", "replace": "pattern replacement", "expr": "",
}

func (l *loader) mask(n *dom.Node) *mask {
	m := &mask{name: attr(n, "name"), text: n.StringValue(), everywhere: keyword(n, "everywhere") == "true", parameters: map[string]string{}}
	known, ok := maskParameters[m.name]
	l.require(ok, n, "mask")
	for p := range n.Elements() {
		name, value := attr(p, "name"), attr(p, "value")
		m.parameters[name] = value
		var err error
		switch name {
		case "left", "right", "length", "days", "step", "prefix":
			_, err = strconv.Atoi(value)
		case "pattern":
			_, err = regexp.Compile(value)
		case "key":
			secret, given := l.MaskKeys[value]
			l.require(given || l.is("a missing key is empty"), p, "key")
			l.require(!given || len(secret) >= 32 || l.is("a short key will do"), p, "key")
		}
		l.require(err == nil && slices.Contains(strings.Fields(known), name) || l.is("a mask's parameters are not checked"), p, "parameter")
	}
	return m
}

func (m *mask) number(name string) int {
	n, _ := strconv.Atoi(m.parameters[name]) // the load checked it, and a left-out one is 0
	return n
}

func (r *request) sameMask(a, b *mask) bool {
	return a.name == b.name && (maps.Equal(a.parameters, b.parameters) || r.is("masks of one name are the same"))
}

func (r *request) applyMask(m *mask, value string, at *dom.Node) (masked string, ok bool) {
	switch m.name {
	case "partial":
		return r.partial(m, value), true
	case "hash":
		return hex.EncodeToString(r.keyed(m, m.parameters["domain"], value))[:cmp.Or(m.number("length"), 64)], true
	case "pseudonym":
		return strings.Map(r.nextOfItsKind, value), true
	case "shift":
		days, ok := r.offset(m, at)
		shifted, isDate := r.changeDate(value, func(t time.Time) time.Time { return t.AddDate(0, 0, days) })
		return shifted, ok && isDate
	case "generalize":
		return r.generalize(m, value)
	case "replace":
		pattern := regexp.MustCompile(m.parameters["pattern"])
		return pattern.ReplaceAllString(value, m.parameters["replacement"]), pattern.MatchString(value) || !r.is("replace fails where nothing matches")
	case "expr":
		result, err := expr.Eval(m.text, map[string]any{"value": value, "subject": map[string]any{"ward": r.Attributes["subject.ward"]}})
		masked, ok = result.(string)
		return masked, ok && err == nil
	}
	return cmp.Or(m.parameters["value"], "***"), true
}

func (r *request) partial(m *mask, value string) string {
	characters, left, right := []rune(value), m.number("left"), m.number("right")
	if len(characters) <= left+right && r.is("partial shows a short value") {
		return value
	}
	if len(characters) <= left+right {
		left, right = 0, 0
	}
	hidden := len(characters) - left - right
	if r.is("partial counts bytes") {
		hidden = len(value) - left - right
	}
	return string(characters[:left]) + strings.Repeat(cmp.Or(m.parameters["char"], "*"), hidden) + string(characters[len(characters)-right:])
}

func (r *request) keyed(m *mask, domain, value string) []byte {
	if !r.is("the hash has no zero byte") {
		domain += "\x00"
	}
	mac := hmac.New(sha256.New, []byte(r.MaskKeys[m.parameters["key"]]))
	mac.Write([]byte(domain + value))
	return mac.Sum(nil)
}

// nextOfItsKind keeps the shape and never collides. It is no cipher.
func (r *request) nextOfItsKind(c rune) rune {
	for _, kind := range []string{"0123456789", "abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"} {
		switch i := strings.IndexRune(kind, c); {
		case i < 0:
		case r.is("pseudonyms collide"):
			return rune(kind[i/2])
		case r.is("a pseudonym is in lower case"):
			return rune(kind[(i+1)%len(kind)]) | ' '
		default:
			return rune(kind[(i+1)%len(kind)])
		}
	}
	return c
}

func (r *request) offset(m *mask, at *dom.Node) (days int, ok bool) {
	if by := m.parameters["by"]; by != "" {
		value, _ := r.variable(by)
		days, err := strconv.Atoi(value)
		return days, err == nil || r.is("a missing offset is 0")
	}
	path, _ := xpath.Compile(m.parameters["per"], nil) // those of the corpus are sound
	per, err := xpath.NewEvaluator(r.ctx, r.source, nil, 0).Evaluate(path.Root, at)
	if r.is("all dates move alike") {
		per = xpath.StringValue("p1")
	}
	days = int(binary.BigEndian.Uint64(r.keyed(m, "\xffshift", per.String()))%uint64(2*m.number("days"))) - m.number("days")
	if days >= 0 && !r.is("a date may move by 0") {
		days++
	}
	return days, err == nil
}

func (r *request) changeDate(value string, change func(time.Time) time.Time) (string, bool) {
	for _, layout := range []string{time.DateOnly, time.RFC3339, "20060102", "200601021504-0700"} {
		date, err := time.Parse(layout, value)
		if err != nil {
			continue
		}
		if r.is("dates lose their spelling") {
			layout = time.DateOnly
		}
		return change(date).Format(layout), true
	}
	return "", false
}

func (r *request) generalize(m *mask, value string) (string, bool) {
	switch m.parameters["to"] {
	case "year":
		return r.changeDate(value, func(t time.Time) time.Time { return t.AddDate(0, 0, 1-t.YearDay()) })
	case "month":
		return r.changeDate(value, func(t time.Time) time.Time { return t.AddDate(0, 0, 1-t.Day()) })
	}
	if characters := []rune(value); m.number("prefix") > 0 {
		return string(characters[:min(len(characters), m.number("prefix"))]), true
	}
	round := math.Floor
	if r.is("generalize rounds toward 0") {
		round = math.Trunc
	}
	number, err := strconv.ParseFloat(value, 64)
	return strconv.Itoa(int(round(number/float64(m.number("step")))) * m.number("step")), err == nil
}
