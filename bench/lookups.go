package main

import (
	"fmt"
	"math/rand/v2"
)

// lookups times denies that look at a header, an ancestor, a sibling or a child.
func (b *bench) lookups() {
	const schema = `root="batch"`
	w := invoiceBatch()
	// xsltproc needs over ten times its input in memory, so the answers are compared on a smaller batch.
	sample := b.document(w, b.megabytes/10)
	document := b.document(w, 10*b.megabytes)
	all := []*contender{b.readerWithSchema("plain read", schema, nil, document)}
	for _, path := range w.denied {
		name, denied := "`"+path+"`", []string{path}
		requireSameOutput(b.readerWithSchema(name, schema, denied, sample), b.xsltproc(denied, sample))
		all = append(all, b.readerWithSchema(name, schema, denied, document))
	}
	b.measure(all...)
	b.compare(fmt.Sprintf("One deny on %g MB of invoices", 10*b.megabytes), all...)
}

func invoiceBatch() workload {
	return workload{
		id:   "batch",
		root: "batch",
		head: "  <header><type>x</type><created>2026-03-01</created></header>\n",
		record: func(i int) []byte {
			r := rand.New(rand.NewPCG(uint64(i), 0))
			record := fmt.Appendf(nil, `  <invoice id="%d">
    <seller><party><name>Supplier %d</name><city>Town %d</city></party><iban>DE%020d</iban></seller>
    <buyer><party><name>Customer %d</name><city>Town %d</city></party></buyer>
`, i, r.IntN(1e3), r.IntN(100), r.Int64(), r.IntN(1e6), r.IntN(100))
			for range 1 + r.IntN(4) {
				// The code follows the rate, so a rate cannot be decided when it is met.
				tax := r.IntN(3)
				record = fmt.Appendf(record, "    <line><name>Item %d</name><price>%d.%02d</price><tax><rate>%d</rate><code>%c</code></tax></line>\n",
					r.IntN(1e4), r.IntN(900), r.IntN(100), []int{19, 7, 0}[tax], "SRZ"[tax])
			}
			return append(record, "  </invoice>\n"...)
		},
		denied: []string{
			"/batch[header/type='x']//iban", "//name[ancestor::buyer]", "//tax/rate[../code='Z']", "//*[code='Z']",
			"/batch[header/type='other']//iban", // false, which only the end of the batch can show
		},
	}
}
