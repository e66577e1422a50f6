package main

import (
	"fmt"
	"os"
)

// footprint gives the peak memory of the commands that hold a whole document.
func (b *bench) footprint() {
	table(fmt.Sprintf("Memory for %g MB", b.megabytes), "Workload", "Command", "Seconds", "Peak MiB", "Peak against the input")
	mark := func(i int) string { return fmt.Sprintf(`<add sel="/all/*[%d]" type="@checked">yes</add>`, 1+i) }
	for _, w := range b.workloads() {
		document := b.document(w, b.megabytes)
		fake := b.readerWithSchema("fake read", rootAll+` location="`+b.schema(w)+`"`, w.denied, document)
		fake.command = append(fake.command, "--mode", "fake", "--seed", "1")
		all := []*contender{
			fake,
			b.patcher("patch", w.denied, document, mark),
			b.patcher("patch, under a policy that needs a tree", w.deniedWithTree(), document, mark),
		}
		b.measure(all...)
		input := float64(check(os.Stat(document)).Size()) / (1 << 20)
		for _, c := range all {
			fmt.Printf("| %s | %s | %.2f | %.0f | %.1f× |\n", w.name, c.name, c.seconds, c.mebibytes, c.mebibytes/input)
		}
	}
}

// schema writes an XML Schema for the workload's documents, and returns its name beside the policies.
func (b *bench) schema(w workload) string {
	name := w.id + ".xsd"
	b.file(name, `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">`+w.declarations+
		`<xs:element name="all"><xs:complexType><xs:sequence><xs:any maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element></xs:schema>`)
	return name
}
