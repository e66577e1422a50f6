package policy

import (
	"bytes"
	"errors"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/decision/mask"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

type loader struct {
	set      *Set
	env      mask.Environment
	problems Problems

	// statedAt is where the set's default and conflict were first given.
	statedAt map[string]Position
}

// Load merges sources into one set. The registry in env has the predicates too. The error is Problems.
func Load(sources []Source, env mask.Environment) (*Set, error) {
	l := &loader{env: env, statedAt: map[string]Position{}, set: &Set{
		Version: version("", sources), Roles: map[string]*Role{}, Users: map[string]*User{}, Schemas: map[string]*Schema{},
		Documents: map[string]*Target{}, byID: map[string]*Policy{}, byRoot: map[[2]string][]*Schema{}, Namespaces: map[string]string{},
	}}
	roots := l.parse(sources)
	each := func(tag string, load func(element)) {
		for _, root := range roots {
			for _, e := range root.children(tag) {
				load(e)
			}
		}
	}
	// Declarations come first, so that neither the order of files nor that of elements matters.
	for _, root := range roots {
		l.mergeDefaults(root)
	}
	for _, root := range slices.Backward(roots) {
		maps.Copy(l.set.Namespaces, root.node.InScope())
	}
	each("role", l.declareRole)
	each("role", l.extendRole)
	l.findRoleCycles()
	each("user", l.user)
	each("schema", l.schema)
	each("document", l.document)
	each("policy", func(e element) {
		if p := l.policy(e); p.Schema != nil {
			p.Schema.add(p)
		} else {
			l.documentTarget(p.Document).add(p)
		}
	})
	return l.finish()
}

// WithInstancePolicies returns the set with more policies for one document. The
// source may hold only that document's <policy> and <document> elements.
func (s *Set) WithInstancePolicies(document string, source Source, env mask.Environment) (*Set, error) {
	extended := *s
	extended.Version = version(s.Version, []Source{source})
	extended.Policies = slices.Clip(s.Policies)
	extended.byID = maps.Clone(s.byID)
	extended.overlay = &Target{ID: document}
	if base := s.Document(document); base != nil {
		extended.overlay.TiedTo = base.TiedTo
		extended.overlay.Defaults, extended.overlay.At = base.Defaults, base.At
	}
	for _, p := range s.Policies {
		if p.Schema == nil && p.Document == document {
			extended.overlay.add(p)
		}
	}
	l := &loader{set: &extended, env: env}
	for _, root := range l.parse([]Source{source}) {
		l.instancePolicies(root, extended.overlay)
	}
	return l.finish()
}

func (l *loader) instancePolicies(root element, target *Target) {
	if root.has("default") || root.has("conflict") {
		root.problem("instance policies cannot change the set's defaults; use <document>")
	}
	for _, e := range root.children("role", "user", "schema") {
		e.problem("instance policies cannot declare a <%s>", e.tag())
	}
	for _, e := range root.children("document") {
		if e.required("id") != target.ID {
			e.problem("this <document> must have the id %q", target.ID)
		}
		l.describeDocument(e, target)
	}
	for _, e := range root.children("policy") {
		if p := l.policy(e); p.Document == target.ID {
			target.add(p)
		} else {
			e.problem("the object of this policy must be document=%q", target.ID)
		}
	}
}

func (l *loader) finish() (*Set, error) {
	if len(l.problems) > 0 {
		slices.SortStableFunc(l.problems, func(a, b Problem) int { return a.Compare(b.Position) })
		return nil, l.problems
	}
	return l.set, nil
}

func (l *loader) parse(sources []Source) (roots []element) {
	for _, source := range sources {
		f := &file{name: source.Name, problems: &l.problems}
		doc, err := xmlio.Parse(bytes.NewReader(source.Data), xmlio.Options{Positions: &f.positions})
		if err != nil {
			syntax := &xmlio.Error{Line: 1, Column: 1, Reason: err.Error()}
			errors.As(err, &syntax)
			l.problems = append(l.problems, Problem{Position{source.Name, syntax.Line, syntax.Column}, syntax.Reason})
			continue
		}
		root := element{f, doc.Element()}
		if !root.node.Name.Is(Namespace, "policies") {
			root.problem(`the root element is %s, but this version reads <policies xmlns=%q>`, root.node.Name.Expanded(), Namespace)
			continue
		}
		root.checkGrammar()
		roots = append(roots, root)
	}
	return roots
}

func (l *loader) mergeDefaults(root element) {
	stated := root.defaults()
	merge := func(attribute string, merged *Stance, stance Stance) {
		switch {
		case stance == Unstated || stance == *merged:
		case *merged == Unstated:
			*merged = stance
			l.statedAt[attribute] = root.at()
		default:
			root.problemIn(attribute, "%s is %s here, but %s at %s", attribute, stance, *merged, l.statedAt[attribute])
		}
	}
	merge("default", &l.set.Defaults.Default, stated.Default)
	merge("conflict", &l.set.Defaults.Conflict, stated.Conflict)
}
