package datatype

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Builtin returns a built-in type and the name of its base, or nil.
func Builtin(name string) (t *Type, base string) {
	b := builtins()[name]
	return b.typ, b.base
}

// BuiltinNames lists the built-in types, each after its base.
func BuiltinNames() []string {
	all := builtins()
	return slices.SortedFunc(maps.Keys(all), func(a, b string) int { return all[a].rank - all[b].rank })
}

type builtin struct {
	typ  *Type
	base string
	rank int
}

var primitiveNames = [...]string{
	String: "string", Boolean: "boolean", Decimal: "decimal", Float: "float", Double: "double",
	Duration: "duration", DateTime: "dateTime", Time: "time", Date: "date", GYearMonth: "gYearMonth",
	GYear: "gYear", GMonthDay: "gMonthDay", GDay: "gDay", GMonth: "gMonth", HexBinary: "hexBinary",
	Base64Binary: "base64Binary", AnyURI: "anyURI", QName: "QName", Notation: "NOTATION",
}

var integerRanges = []struct{ name, base, lower, upper string }{
	{"nonPositiveInteger", "integer", "", "0"},
	{"negativeInteger", "nonPositiveInteger", "", "-1"},
	{"long", "integer", "-9223372036854775808", "9223372036854775807"},
	{"int", "long", "-2147483648", "2147483647"},
	{"short", "int", "-32768", "32767"},
	{"byte", "short", "-128", "127"},
	{"nonNegativeInteger", "integer", "0", ""},
	{"unsignedLong", "nonNegativeInteger", "", "18446744073709551615"},
	{"unsignedInt", "unsignedLong", "", "4294967295"},
	{"unsignedShort", "unsignedInt", "", "65535"},
	{"unsignedByte", "unsignedShort", "", "255"},
	{"positiveInteger", "nonNegativeInteger", "1", ""},
}

var builtins = sync.OnceValue(func() map[string]builtin {
	all := map[string]builtin{"anySimpleType": {unconstrained(), "anyType", 0}}
	derive := func(name, base string) *Type {
		t := *all[base].typ
		t.Builtin = name
		all[name] = builtin{&t, base, len(all)}
		return &t
	}
	for p := String; p <= Notation; p++ {
		t := derive(primitiveNames[p], "anySimpleType")
		t.Primitive, t.space, t.lexical = p, collapse, lexicalCheck(p)
	}
	all["string"].typ.space = preserve
	derive("normalizedString", "string").space = replace
	derive("token", "normalizedString").space = collapse
	derive("language", "token").lexical = isLanguage
	derive("NMTOKEN", "token").lexical = isNameToken
	derive("Name", "token").lexical = func(s string) bool { return dom.IsNCName(strings.ReplaceAll(s, ":", "_")) }
	derive("NCName", "Name").lexical = dom.IsNCName
	for _, name := range []string{"ID", "IDREF", "ENTITY"} {
		derive(name, "NCName")
	}
	for name, item := range map[string]string{"NMTOKENS": "NMTOKEN", "IDREFS": "IDREF", "ENTITIES": "ENTITY"} {
		t := derive(name, "anySimpleType")
		t.Item, t.space, t.MinLength = all[item].typ, collapse, 1
	}
	integer := derive("integer", "decimal")
	integer.FractionDigits = 0
	integer.lexical = func(s string) bool { return isDigits(unsigned(s)) }
	for _, r := range integerRanges {
		t := derive(r.name, r.base)
		if r.lower != "" {
			t.Lower = &Bound{Value: Value{Type: integer, Text: r.lower}}
		}
		if r.upper != "" {
			t.Upper = &Bound{Value: Value{Type: integer, Text: r.upper}}
		}
		if r.name == "unsignedLong" {
			t.lexical = isDigits
		}
	}
	return all
})
