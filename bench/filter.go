package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

func (b *bench) filtering() {
	var panels []panel
	program := b.buildPugixml()
	for _, w := range b.workloads() {
		document := b.document(w, b.megabytes)
		xslt := b.xsltproc(w.denied, document)
		pugixml := &contender{name: "pugixml", command: []string{program, w.id, document}}
		all := []*contender{
			b.reader("xxacf read, streaming", w.denied, document),
			b.reader("xxacf read, with a tree", w.deniedWithTree(), document),
			{name: "xxacf on xmlquery trees", command: []string{b.self, "view", b.policies("view", rootAll, w.denied), document}},
			pugixml,
			xslt,
			{name: "plain xmlquery", command: []string{b.self, "xmlquery", strings.Join(w.denied, "\n"), document}},
		}
		requireSameOutput(all...)
		all = append(all, &contender{name: "xmllint --stream (parses only)", command: []string{"xmllint", "--stream", "--noout", document}})
		b.measure(all...)
		title := fmt.Sprintf("%s, %g MB", w.name, b.megabytes)
		table(title, "Program", "Seconds", "Speed against pugixml", "Speed against xsltproc", "Peak MiB")
		for _, c := range all {
			fmt.Printf("| %s | %.2f | %.2f× | %.1f× | %.0f |\n", c.name, c.seconds, pugixml.seconds/c.seconds, xslt.seconds/c.seconds, c.mebibytes)
		}
		panels = append(panels, panel{title, all, pugixml})
	}
	if b.chart != "" {
		must(os.WriteFile(b.chart, drawChart(panels), 0o666))
	}
}

func (b *bench) scaling() {
	w := b.patientRecords()
	small := b.reader(fmt.Sprint(b.megabytes, " MB"), w.denied, b.document(w, b.megabytes))
	large := b.reader(fmt.Sprint(10*b.megabytes, " MB"), w.denied, b.document(w, 10*b.megabytes))
	b.measure(small, large)
	b.compare("Size", small, large)
}

// manyPolicies adds a thousand applicable denies that match nothing, in several shapes.
func (b *bench) manyPolicies() {
	w := b.patientRecords()
	document := b.document(w, b.megabytes)
	all := []*contender{b.reader("the workload's own", w.denied, document)}
	for _, shape := range []string{
		"//h:noneN", "//h:section//h:entry/h:noneN/@value", "//h:id[@root='none.N']", "//h:section[h:code/@code='none-N']", "//*[@noneN]",
		"//h:title[contains(., 'none-N')]", "//h:title[string-length() = 1000N]",
	} {
		denied := slices.Clone(w.denied)
		for i := range 1000 {
			denied = append(denied, strings.ReplaceAll(shape, "N", fmt.Sprint(i)))
		}
		all = append(all, b.reader("and 1,000 like `"+shape+"`", denied, document))
	}
	requireSameOutput(all...)
	b.measure(all...)
	b.compare("Policies", all...)
}

func (b *bench) patching() {
	w := b.patientRecords()
	document := b.document(w, b.megabytes/10)
	size := fmt.Sprintf("%d operations on %g MB", b.operations(), b.megabytes/10)
	edits := []string{`<replace sel="%s/h:title/text()">New</replace>`, `<add sel="%s/h:title" pos="after"><h:note k="1">x</h:note></add>`, `<remove sel="%s/h:code/@code"/>`}
	nth := func(format string) func(int) string {
		return func(i int) string { return fmt.Sprintf(edits[i%3], fmt.Sprintf(format, 1+i*2/3)) }
	}
	all := []*contender{
		b.reader("read, streaming", w.denied, document),
		b.reader("read, with a tree", w.deniedWithTree(), document),
		b.patcher("patch, by position", w.denied, document, nth("/all/h:ClinicalDocument[%d]")),
		b.patcher("patch, by `//`", w.denied, document, nth("(//h:ClinicalDocument)[%d]")),
		b.patcher("patch, under a policy that needs a tree", w.deniedWithTree(), document, nth("/all/h:ClinicalDocument[%d]")),
	}
	b.measure(all...)
	b.compare(size+" of patient records", all...)

	w = smallRecords()
	document = b.document(w, b.megabytes/10)
	w.denied = w.denied[:2] // every record stays in the view
	all = []*contender{
		b.reader("read, streaming", w.denied, document),
		b.patcher("patch, by key", w.denied, document, func(i int) string { return fmt.Sprintf(`<remove sel="//payment[@id='%d']"/>`, i*170) }),
		b.patcher("patch, by position", w.denied, document, func(i int) string { return fmt.Sprintf(`<remove sel="/all/payment[%d]"/>`, 1+i*170) }),
	}
	b.measure(all...)
	b.compare(size+" of small records", all...)
}

// operations is the length of a patch: 100, or fewer where the documents are too small for that.
func (b *bench) operations() int { return min(100, 1+int(2*b.megabytes)) }

func (b *bench) patcher(name string, denied []string, document string, operation func(int) string) *contender {
	patch := "<diff" + xmlns() + ">"
	for i := range b.operations() {
		patch += operation(i)
	}
	c := b.reader(name, denied, document)
	c.command = slices.Replace(c.command, 1, 2, "patch", "--patch", b.file(strings.Map(letters, name), patch+"</diff>"))
	return c
}

func (b *bench) compare(title string, all ...*contender) {
	table(title, title, "Seconds", "Time against the first row", "Peak MiB")
	for _, c := range all {
		fmt.Printf("| %s | %.3f | %.2f× | %.0f |\n", c.name, c.seconds, c.seconds/all[0].seconds, c.mebibytes)
	}
}
