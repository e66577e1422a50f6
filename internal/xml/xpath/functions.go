package xpath

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

type function struct {
	result           Type
	minArgs, maxArgs int
	takesNodes       bool
	call             func(arguments) Value
}

// arguments evaluates the arguments of one call on demand.
type arguments struct {
	*Evaluator
	terms []Term
	focus focus
}

func (a arguments) stringAt(i int) string     { return a.asString(a.value(a.terms[i], a.focus)) }
func (a arguments) numberAt(i int) float64    { return a.number(a.terms[i], a.focus) }
func (a arguments) nodesAt(i int) []*dom.Node { return a.nodes(a.terms[i], a.focus) }

func nodeFunction(result Type, minArgs int, call func(arguments) Value) *function {
	return &function{result: result, minArgs: minArgs, maxArgs: 1, takesNodes: true, call: call}
}

func stringFunction(minArgs, maxArgs int, f func(arguments) string) *function {
	return &function{result: StringType, minArgs: minArgs, maxArgs: maxArgs, call: func(a arguments) Value { return StringValue(f(a)) }}
}

func numberFunction(minArgs, maxArgs int, f func(arguments) float64) *function {
	return &function{result: NumberType, minArgs: minArgs, maxArgs: maxArgs, call: func(a arguments) Value { return numberValue(f(a)) }}
}

func booleanFunction(count int, f func(arguments) bool) *function {
	return &function{result: BooleanType, minArgs: count, maxArgs: count, call: func(a arguments) Value { return booleanValue(f(a)) }}
}

// functions is the core library of XPath 1.0 §4.
var functions = map[string]*function{
	"last":          numberFunction(0, 0, func(a arguments) float64 { return float64(a.focus.size) }),
	"position":      numberFunction(0, 0, func(a arguments) float64 { return float64(a.focus.position) }),
	"count":         nodeFunction(NumberType, 1, func(a arguments) Value { return numberValue(float64(len(a.nodesAt(0)))) }),
	"id":            {result: NodeSetType, minArgs: 1, maxArgs: 1, call: id},
	"local-name":    nodeFunction(StringType, 0, func(a arguments) Value { return StringValue(firstName(a).Local) }),
	"namespace-uri": nodeFunction(StringType, 0, func(a arguments) Value { return StringValue(firstName(a).URI) }),
	"name":          nodeFunction(StringType, 0, func(a arguments) Value { return StringValue(firstName(a).Qualified) }),

	"string":           stringFunction(0, 1, func(a arguments) string { return a.stringAt(0) }),
	"concat":           stringFunction(2, math.MaxInt, concat),
	"starts-with":      booleanFunction(2, func(a arguments) bool { return strings.HasPrefix(a.stringAt(0), a.stringAt(1)) }),
	"contains":         booleanFunction(2, func(a arguments) bool { return strings.Contains(a.stringAt(0), a.stringAt(1)) }),
	"substring-before": stringFunction(2, 2, substringBefore),
	"substring-after":  stringFunction(2, 2, substringAfter),
	"substring":        stringFunction(2, 3, substring),
	"string-length":    numberFunction(0, 1, func(a arguments) float64 { return float64(utf8.RuneCountInString(a.stringAt(0))) }),
	"normalize-space":  stringFunction(0, 1, normalizeSpace),
	"translate":        stringFunction(3, 3, translate),

	"boolean": booleanFunction(1, func(a arguments) bool { return a.boolean(a.terms[0], a.focus) }),
	"not":     booleanFunction(1, func(a arguments) bool { return !a.boolean(a.terms[0], a.focus) }),
	"true":    booleanFunction(0, func(arguments) bool { return true }),
	"false":   booleanFunction(0, func(arguments) bool { return false }),
	"lang":    booleanFunction(1, lang),

	"number":  numberFunction(0, 1, func(a arguments) float64 { return a.numberAt(0) }),
	"sum":     nodeFunction(NumberType, 1, sum),
	"floor":   numberFunction(1, 1, func(a arguments) float64 { return math.Floor(a.numberAt(0)) }),
	"ceiling": numberFunction(1, 1, func(a arguments) float64 { return math.Ceil(a.numberAt(0)) }),
	"round":   numberFunction(1, 1, func(a arguments) float64 { return round(a.numberAt(0)) }),
}

func firstName(a arguments) dom.Name {
	nodes := a.nodesAt(0)
	switch {
	case len(nodes) == 0 || nodes[0].Name == nil:
		return dom.Name{}
	case nodes[0].Kind == dom.Namespace:
		return dom.Name{Local: nodes[0].Name.Local, Qualified: nodes[0].Name.Local}
	}
	return *nodes[0].Name
}

func id(a arguments) Value {
	var found []*dom.Node
	lookUp := func(list string) {
		for name := range strings.FieldsFuncSeq(list, dom.IsSpace) {
			if element := a.elementsByID()[name]; element != nil {
				a.spend(2)
				found = append(found, element)
			}
		}
	}
	v := a.value(a.terms[0], a.focus)
	if v.Type != NodeSetType {
		lookUp(a.asString(v))
	}
	for _, n := range v.Nodes {
		lookUp(a.text(n))
	}
	return nodesValue(a.inDocumentOrder(found))
}

// elementsByID knows xml:id and the attributes that the internal DTD subset declares as ID.
func (e *Evaluator) elementsByID() map[string]*dom.Node {
	if e.ids != nil {
		return e.ids
	}
	e.ids = map[string]*dom.Node{}
	for n := range e.doc.Root.Subtree() {
		if n.Kind != dom.Attribute {
			continue
		}
		name := strings.Trim(n.Value, " ")
		if e.doc.IsID(n) && e.ids[name] == nil {
			e.ids[name] = n.Parent
		}
	}
	return e.ids
}

func concat(a arguments) string {
	parts := make([]string, len(a.terms))
	for i := range parts {
		parts[i] = a.stringAt(i)
		a.spend(len(parts[i]) / bytesPerStep) // the result is a second copy
	}
	return strings.Join(parts, "")
}

func substringBefore(a arguments) string {
	if before, _, found := strings.Cut(a.stringAt(0), a.stringAt(1)); found {
		return before
	}
	return ""
}

func substringAfter(a arguments) string {
	_, after, _ := strings.Cut(a.stringAt(0), a.stringAt(1))
	return after
}

func substring(a arguments) string {
	s, start, end := a.stringAt(0), round(a.numberAt(1)), math.Inf(1)
	if len(a.terms) == 3 {
		end = start + round(a.numberAt(2))
	}
	from, position := len(s), 0.0
	for i := range s {
		position++
		if position >= start && position < end {
			from = min(from, i)
		} else if from < i {
			return s[from:i]
		}
	}
	return s[from:]
}

func normalizeSpace(a arguments) string {
	var out strings.Builder
	for word := range strings.FieldsFuncSeq(a.stringAt(0), dom.IsSpace) {
		if out.Len() > 0 {
			out.WriteByte(' ')
		}
		out.WriteString(word)
	}
	return out.String()
}

func translate(a arguments) string {
	const drop = -1
	s, from, to := a.stringAt(0), a.stringAt(1), a.stringAt(2)
	a.spend(len(s) + 2*len(from))
	replacements := map[rune]rune{}
	for _, r := range from {
		replacement, size := utf8.DecodeRuneInString(to)
		to = to[size:]
		if size == 0 {
			replacement = drop
		}
		if _, repeated := replacements[r]; !repeated {
			replacements[r] = replacement
		}
	}
	return strings.Map(func(r rune) rune {
		if replacement, ok := replacements[r]; ok {
			return replacement
		}
		return r
	}, s)
}

func lang(a arguments) bool {
	wanted := strings.ToLower(a.stringAt(0))
	for n := a.focus.node; n != nil; n = n.Parent {
		for attr := n.Attr; attr != nil; attr = attr.Next {
			a.spend(1)
			if attr.Name.Is(dom.XMLNamespace, "lang") {
				return strings.HasPrefix(strings.ToLower(a.text(attr))+"-", wanted+"-")
			}
		}
		a.spend(1)
	}
	return false
}

func sum(a arguments) Value {
	total := 0.0
	for _, n := range a.nodesAt(0) {
		total += ParseNumber(a.text(n))
	}
	return numberValue(total)
}

// round takes halves upward and keeps the sign of zero.
func round(n float64) float64 {
	whole := math.Floor(n)
	if n-whole >= 0.5 {
		whole++
	}
	return math.Copysign(whole, n)
}
