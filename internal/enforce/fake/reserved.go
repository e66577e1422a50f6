package fake

import (
	"sync"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xsd"
	"github.com/xxacf/xxacf/internal/xml/xsd/datatype"
)

// reservedTypes covers the attributes that tools check even where no schema declares them.
var reservedTypes = sync.OnceValue(func() map[xsd.Name]*datatype.Type {
	only := func(value string) *datatype.Type {
		t := *builtin("string")
		t.Enumeration = []datatype.Value{{Type: &t, Text: value}}
		return &t
	}
	return map[xsd.Name]*datatype.Type{
		{URI: dom.XMLNamespace, Local: "id"}:                        builtin("ID"),
		{URI: dom.XMLNamespace, Local: "lang"}:                      builtin("language"),
		{URI: dom.XMLNamespace, Local: "base"}:                      builtin("anyURI"),
		{URI: dom.XMLNamespace, Local: "space"}:                     only("default"),
		{URI: dom.XSINamespace, Local: "nil"}:                       only("false"),
		{URI: dom.XSINamespace, Local: "schemaLocation"}:            only(uriStart + "fake fake.xsd"),
		{URI: dom.XSINamespace, Local: "noNamespaceSchemaLocation"}: only("fake.xsd"),
	}
})
