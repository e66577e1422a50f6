package simulation

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/xxacf/xxacf/internal/decision/policy"
	"github.com/xxacf/xxacf/predicates"
)

// test is a predicate, or a part of one that can stand alone.
type test struct {
	name, key, text string

	// compiled is nil unless the answer comes from attributes alone.
	compiled *predicates.Compiled
}

// listParameters names the parameter whose items a built-in predicate joins by "or".
var listParameters = map[string]string{"workflow": "state", "network": "range"}

// The built-in predicates, and whether each reads nothing but the attributes that it names.
var builtIn = map[string]bool{"expr": true, "workflow": true, "network": true, "location": true, "time": false, "xpath": false}

// split cuts a predicate into the smallest tests that it can, so that a
// tightened one is seen to imply the one that it replaces.
func (l *Lab) split(c *policy.Condition) *Formula {
	if known := l.splits[c]; known != nil {
		return known
	}
	var f *Formula
	if parameter, ok := listParameters[c.Name]; ok {
		f = l.splitList(c, parameter)
	} else if c.Name != "expr" {
		f = l.leaf(c.Name, c.Spec, specKey(c.Name, c.Spec))
	} else if tree, err := parser.Parse(c.Spec.Text); err == nil {
		f = l.splitExpr(tree.Node)
	} else {
		f = l.leaf(c.Name, c.Spec, c.Spec.Text)
	}
	l.splits[c] = f
	return f
}

func (l *Lab) splitList(c *policy.Condition, parameter string) *Formula {
	f := &Formula{operator: "or"}
	for item := range strings.SplitSeq(strings.Join(c.Spec.Parameters[parameter], ","), ",") {
		spec := c.Spec
		spec.Parameters = maps.Clone(spec.Parameters)
		spec.Parameters[parameter] = []string{strings.TrimSpace(item)}
		f.operands = append(f.operands, l.leaf(c.Name, spec, specKey(c.Name, spec)))
	}
	return f
}

func (l *Lab) splitExpr(node ast.Node) *Formula {
	switch n := node.(type) {
	case *ast.BinaryNode:
		if operator := map[string]string{"and": "&&", "&&": "&&", "or": "||", "||": "||"}[n.Operator]; operator != "" {
			return &Formula{operator: operator, operands: []*Formula{l.splitExpr(n.Left), l.splitExpr(n.Right)}}
		}
	case *ast.UnaryNode:
		if n.Operator == "not" || n.Operator == "!" {
			return &Formula{operator: "not", operands: []*Formula{l.splitExpr(n.Node)}}
		}
	}
	return l.leaf("expr", predicates.Spec{Text: node.String()}, ast.Dump(node))
}

func (l *Lab) leaf(name string, spec predicates.Spec, key string) *Formula {
	t := &test{name: name, key: name + ":" + key, text: Describe(name, spec)}
	if builtIn[name] {
		t.compiled, _ = l.set.Options().Predicates.Compile(name, spec) // a part that cannot stand alone stays an atom
	}
	return &Formula{test: t}
}

// Describe writes a predicate on one line.
func Describe(name string, spec predicates.Spec) string {
	words := append([]string{name}, strings.Fields(spec.Text)...)
	for _, parameter := range slices.Sorted(maps.Keys(spec.Parameters)) {
		for _, value := range spec.Parameters[parameter] {
			words = append(words, parameter+"="+strconv.Quote(value))
		}
	}
	return strings.Join(words, " ")
}

// specKey takes in all that gives a predicate its meaning: the prefixes and the files that it names too.
func specKey(name string, spec predicates.Spec) string {
	written := fmt.Sprintf("%q%q", spec.Text, spec.Parameters)
	key := []byte(written)
	for _, prefix := range slices.Sorted(maps.Keys(spec.Namespaces)) {
		if strings.Contains(written, prefix+":") {
			key = fmt.Appendf(key, "%s=%q", prefix, spec.Namespaces[prefix])
		}
	}
	if _, known := builtIn[name]; known && name != "location" {
		return string(key)
	}
	for _, parameter := range slices.Sorted(maps.Keys(spec.Parameters)) {
		for _, value := range spec.Parameters[parameter] {
			if value = filepath.FromSlash(strings.TrimSpace(value)); value != "" && !filepath.IsAbs(value) {
				key = fmt.Appendf(key, "%x", digest(filepath.Join(spec.Dir, value)))
			}
		}
	}
	return string(key)
}

// digest covers a file, or the files directly in a folder. What cannot be read counts as empty.
func digest(path string) []byte {
	sum, paths := sha256.New(), []string{path}
	entries, _ := fs.ReadDir(os.DirFS(path), ".")
	for _, entry := range entries {
		paths = append(paths, filepath.Join(path, entry.Name()))
	}
	for _, name := range paths {
		if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if file, err := os.Open(name); err == nil {
			_, _ = io.Copy(sum, file)
			file.Close()
		}
	}
	return sum.Sum(nil)
}

// Spell writes a condition on one line.
func Spell(c *policy.Condition) string {
	if c == nil {
		return ""
	}
	if c.Operator == "" {
		return Describe(c.Name, c.Spec)
	}
	operands := make([]string, len(c.Operands))
	for i, operand := range c.Operands {
		operands[i] = Spell(operand)
	}
	return c.Operator + "(" + strings.Join(operands, ", ") + ")"
}
