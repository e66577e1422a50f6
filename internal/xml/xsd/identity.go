package xsd

import (
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// Table is one identity constraint applied to one element.
type Table struct {
	*Constraint
	Scope *dom.Node

	// Rows leaves out the selected elements that lack a field.
	Rows []Row

	// Keys holds, for a keyref, the tables of its key at and below Scope.
	Keys []*Table

	// order is the index of the table among all.
	order int
}

// OwnKeys returns the table in Keys that has the same scope as t, or nil. Its rows take precedence.
func (t *Table) OwnKeys() *Table {
	if last := len(t.Keys) - 1; last >= 0 && t.Keys[last].Scope == t.Scope {
		return t.Keys[last]
	}
	return nil
}

// Row is a selected element with its fields.
type Row struct {
	Target *dom.Node
	Fields []Field
}

// Field is an element or an attribute with a simple value. For an attribute
// that is absent and has a default, Node is its element and Default is set.
type Field struct {
	Node    *dom.Node
	Default *Preset
}

// Tables applies every identity constraint, inner scopes first, and leaves out
// the tables that have no rows. Like Assess, it reads no values.
func (t *Typing) Tables() []*Table { return t.walkTables().tables }

func (t *Typing) rows(c *Constraint, hits []hit) (rows []Row) {
	seen := map[*dom.Node]bool{}
	for _, h := range hits {
		if seen[h.target] {
			continue
		}
		seen[h.target] = true
		row := Row{Target: h.target}
		for _, routes := range c.fields {
			if field, ok := t.field(c, h.target, routes); ok {
				row.Fields = append(row.Fields, field)
			}
		}
		if len(row.Fields) == len(c.fields) {
			rows = append(rows, row)
		} else if c.IsKey {
			t.report(h.target, "a key lacks a field")
		}
	}
	return rows
}

func (t *Typing) field(c *Constraint, target *dom.Node, routes []route) (field Field, ok bool) {
	found := func(f Field) {
		if field.Node != nil && field != f {
			t.report(target, "a field of a key has several values")
		}
		field = f
	}
	for _, r := range routes {
		r.elements(target, func(n *dom.Node) {
			if r.attribute == nil {
				found(Field{Node: n})
			} else {
				t.attributeFields(n, *r.attribute, found)
			}
		})
	}
	if field.Node == nil || field.Default != nil {
		return field, field.Node != nil
	}
	info := t.Of(field.Node)
	if info.Type != nil && (info.Type.Value == nil || info.Nil && c.IsKey) {
		t.report(field.Node, "a field of a key has no simple value")
	}
	return field, info.Type != nil && info.Type.Value != nil && !info.Nil
}

func (t *Typing) attributeFields(n *dom.Node, test nameTest, yield func(Field)) {
	for a := range n.Attributes() {
		if test.takes(nameOf(a)) {
			yield(Field{Node: a})
		}
	}
	for d := range t.absentWithPreset(n) {
		if test.takes(d.Name) {
			yield(Field{n, d.Preset})
		}
	}
}

// checkConstraints needs every value to be valid.
func (t *Typing) checkConstraints() {
	if t.problem != nil {
		return
	}
	tables := t.Tables()
	keys := map[*Table]map[string]bool{}
	for _, table := range tables {
		if table.Refer != nil {
			continue
		}
		keys[table] = map[string]bool{}
		for _, row := range table.Rows {
			key := t.key(row)
			if keys[table][key] {
				t.report(row.Target, "a value that must be unique is used twice")
			}
			keys[table][key] = true
		}
	}
	for _, table := range tables {
		if table.Refer != nil {
			t.checkKeyref(table, keys)
		}
	}
}

// checkKeyref also accepts a key from an inner scope, if exactly one such scope has it.
func (t *Typing) checkKeyref(table *Table, keys map[*Table]map[string]bool) {
	own := keys[table.OwnKeys()]
	var holders map[string]int
	for _, row := range table.Rows {
		key := t.key(row)
		if own[key] {
			continue
		}
		if holders == nil {
			holders = countHolders(table.Keys, keys)
		}
		if holders[key] != 1 {
			t.report(row.Target, "a reference matches no key")
		}
	}
}

func countHolders(sources []*Table, keys map[*Table]map[string]bool) map[string]int {
	holders := map[string]int{}
	for _, source := range sources {
		for key := range keys[source] {
			holders[key]++
		}
	}
	return holders
}

func (t *Typing) key(row Row) string {
	var key strings.Builder
	for _, f := range row.Fields {
		if f.Default != nil {
			key.WriteString(f.Default.Value.Key())
		} else if v, err := t.Of(f.Node).Value(f.Node, f.Node); err == nil {
			key.WriteString(v.Key())
		}
		key.WriteByte(0)
	}
	return key.String()
}
