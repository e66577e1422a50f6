package dom

// Shuffled records that node IDs no longer follow document order.
func (d *Document) Shuffled() { d.shuffled, d.partialCost = true, 0 }

// Number brings every Order up to date.
func (d *Document) Number() {
	if d.shuffled {
		d.shuffled = false
		number(d.Root, 0, nil)
	}
}

// NumberAmong makes the Orders of these nodes comparable until its next call.
// After a small change to a large document, that is far less work than Number.
func (d *Document) NumberAmong(nodes []*Node) {
	if !d.shuffled {
		return
	}
	const costOfANode = 16 // in steps of Number
	d.partialCost += costOfANode * len(nodes)
	if d.partialCost > d.Size() {
		d.Number()
		return
	}
	ancestors := map[*Node]bool{}
	for _, n := range nodes {
		for n = n.Parent; n != nil && !ancestors[n]; n = n.Parent {
			ancestors[n] = true
		}
	}
	d.partialCost += int(number(d.Root, 0, ancestors))
}

// number descends only into the nodes in enter, or into all if that is nil. It returns the next free Order.
func number(n *Node, order uint32, enter map[*Node]bool) uint32 {
	n.Order = order
	order++
	if n.Attr == nil && n.First == nil || enter != nil && !enter[n] {
		return order
	}
	for a := n.Attr; a != nil; a = a.Next {
		a.Order = order
		order++
	}
	for c := n.First; c != nil; c = c.Next {
		order = number(c, order, enter)
	}
	return order
}
