package fake

import "github.com/xxacf/xxacf/internal/xml/dom"

// nodeSet holds nodes of one document, in a bit for each ID.
type nodeSet []uint64

func (s *nodeSet) add(n *dom.Node) {
	for int(n.ID/64) >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[n.ID/64] |= 1 << (n.ID % 64)
}

func (s *nodeSet) has(n *dom.Node) bool {
	return int(n.ID/64) < len(*s) && (*s)[n.ID/64]&(1<<(n.ID%64)) != 0
}
