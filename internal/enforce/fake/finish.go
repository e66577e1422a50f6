package fake

import "github.com/xxacf/xxacf/internal/xml/dom"

// finish gives the view the form that a parser would, and lists the fake values if asked to.
func (f *filler) finish(blanks []*dom.Node) {
	for _, n := range blanks {
		if isEmptyText(n) {
			n.Remove()
		}
	}
	if f.opts.ListPaths {
		f.list()
	}
	f.view.Number()
}

func isEmptyText(n *dom.Node) bool { return n.Kind == dom.Text && n.Value == "" }

func (f *filler) list() {
	var paths dom.Paths
	notice := f.view.Root.First
	rest := notice.Next
	for _, s := range f.slots {
		holder := s.leaf
		if isEmptyText(holder) {
			holder = s.owner
		}
		f.view.Root.InsertBefore(f.view.New(dom.ProcInst, notice.Name, `fake="`+paths.Of(holder)+`"`), rest)
	}
	f.view.Shuffled()
}
