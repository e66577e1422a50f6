package main

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"fmt"
	"html"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	ubl      = "urn:oasis:names:specification:ubl:schema:xsd:"
	iso20022 = "urn:iso:std:iso:20022:tech:xsd:"
)

// namespaces are the prefixes that paths may use.
var namespaces = map[string]string{
	"h":    "urn:hl7-org:v3",
	"cac":  ubl + "CommonAggregateComponents-2",
	"cbc":  ubl + "CommonBasicComponents-2",
	"camt": iso20022 + "camt.053.001.02",
	"pain": iso20022 + "pain.001.001.03",
}

func xmlns() string {
	text := ""
	for prefix, uri := range namespaces {
		text += fmt.Sprintf(` xmlns:%s="%s"`, prefix, uri)
	}
	return text
}

// workload is a kind of record, repeated under one root, and what to hide in it.
type workload struct {
	id, name     string // id names its files, and its filter in pugixml/filter.cpp
	root, head   string // head stands before the first record
	record       func(i int) []byte
	denied       []string
	declarations string // of the records, in XML Schema
}

func (b *bench) workloads() []workload {
	return []workload{b.patientRecords(), smallRecords(), b.invoices()}
}

// samples gives the public documents that match the patterns in turn, without their prologs.
func (b *bench) samples(patterns []string, leftOut ...string) func(i int) []byte {
	var records [][]byte
	for _, pattern := range patterns {
		paths := check(filepath.Glob(filepath.Join(b.shared, pattern)))
		if len(paths) == 0 {
			log.Fatalf("no %s under %s; see -data", pattern, b.shared)
		}
		for _, path := range paths {
			if !slices.Contains(leftOut, filepath.Base(path)) {
				records = append(records, withoutProlog(check(os.ReadFile(path))))
			}
		}
	}
	return func(i int) []byte { return records[i%len(records)] }
}

func withoutProlog(document []byte) []byte {
	decoder := xml.NewDecoder(bytes.NewReader(document))
	for {
		offset := decoder.InputOffset()
		_, isRoot := check(decoder.RawToken()).(xml.StartElement)
		if isRoot {
			return document[offset:]
		}
	}
}

func (b *bench) schemaImport(namespace, path string) string {
	location := check(filepath.Rel(b.work, check(filepath.Abs(filepath.Join(b.shared, path)))))
	return fmt.Sprintf(`<xs:import namespace="%s" schemaLocation="%s"/>`, namespace, html.EscapeString(filepath.ToSlash(location)))
}

func (b *bench) patientRecords() workload {
	return workload{
		id:     "patients",
		name:   "Patient records",
		root:   "all",
		record: b.samples([]string{"cda/docs/*.xml"}, "sampleCCD.xml", "cda-original.xml"),
		denied: []string{
			"//h:patientRole/h:addr", "//h:telecom/@value", "//h:patient/h:name", "//h:birthTime",
			"//h:id[@root='2.16.840.1.113883.4.1']", "//h:section[h:code/@code='29762-2']", "//comment()",
		},
		declarations: b.schemaImport(namespaces["h"], "cda/schema/infrastructure/cda/CDA_SDTC.xsd"),
	}
}

func smallRecords() workload {
	return workload{
		id:   "payments",
		name: "Small records with many attributes",
		root: "all",
		record: func(i int) []byte {
			r := rand.New(rand.NewPCG(uint64(i), 0))
			return fmt.Appendf(nil, `  <payment id="%d" date="2026-%02d-%02d" amount="%d.%02d" currency="EUR" status="%s" channel="web" risk="%d" branch="%d">`+
				`<party role="payer" name="Customer %d" account="%010d" country="DE" segment="retail"/><memo lang="en">Order %d &amp; fees</memo></payment>`+"\n",
				i, 1+r.IntN(12), 1+r.IntN(28), r.IntN(9000), r.IntN(100), []string{"booked", "pending", "held"}[r.IntN(3)], r.IntN(100), r.IntN(50), r.IntN(1e6), r.IntN(1e9), r.IntN(1e6))
		},
		denied: []string{"//party/@account", "//payment/@risk", "//payment[@status='held']", "//payment[@amount>8000]/memo"},
		declarations: `<xs:element name="payment"><xs:complexType>
<xs:sequence><xs:element ref="party"/><xs:element ref="memo"/></xs:sequence>
<xs:attribute name="id" type="xs:long"/><xs:attribute name="date" type="xs:date"/><xs:attribute name="amount" type="xs:decimal"/>
<xs:attribute name="risk" type="xs:int"/><xs:anyAttribute processContents="skip"/></xs:complexType></xs:element>
<xs:element name="party"><xs:complexType><xs:attribute name="account" type="xs:long"/><xs:anyAttribute processContents="skip"/></xs:complexType></xs:element>
<xs:element name="memo"><xs:complexType mixed="true"><xs:attribute name="lang" type="xs:language"/></xs:complexType></xs:element>`,
	}
}

// invoices has short elements with long prefixed names. Since pugixml knows no namespaces, it leaves out
// the samples with unusual prefixes, and takes one version of each bank message.
func (b *bench) invoices() workload {
	declarations := b.schemaImport(namespaces["camt"], "iso20022/schema/camt.053.001.02.xsd") +
		b.schemaImport(namespaces["pain"], "iso20022/schema/pain.001.001.03.xsd")
	for _, kind := range []string{"Invoice", "CreditNote", "Order"} {
		declarations += b.schemaImport(ubl+kind+"-2", "ubl/schema/maindoc/UBL-"+kind+"-2.1.xsd")
	}
	return workload{
		id:   "invoices",
		name: "Invoices and bank messages",
		root: "all",
		record: b.samples([]string{"ubl/docs/*.xml", "iso20022/docs/camt053.v2.*.xml", "iso20022/docs/pain.001.001.03.xml"},
			"UBL-Invoice-2.0-Example-NS2.xml", "UBL-Invoice-2.0-Example-NS3.xml", "UBL-Invoice-2.0-Example-NS4.xml"),
		denied: []string{
			"//cac:PayeeFinancialAccount/cbc:ID", "//cac:Contact", "//cac:Person",
			"//cac:AllowanceCharge[cbc:ChargeIndicator='false']", "//camt:IBAN", "//pain:CdtrAcct",
		},
		declarations: declarations,
	}
}

func (b *bench) document(w workload, megabytes float64) string {
	file := check(os.Create(filepath.Join(b.work, fmt.Sprintf("%s-%g.xml", w.id, megabytes))))
	out := bufio.NewWriter(file)
	for i, size := 0, check(out.WriteString("<"+w.root+">\n"+w.head)); size < int(megabytes*1e6); i++ {
		size += check(out.Write(w.record(i)))
	}
	check(out.WriteString("</" + w.root + ">\n"))
	must(out.Flush())
	must(file.Close())
	return file.Name()
}

const rootAll = `root="all"`

// policies grants all and denies reading the paths. schema holds the attributes of its <schema>.
func (b *bench) policies(name, schema string, denied []string) string {
	var text strings.Builder
	text.WriteString(`<policies xmlns="urn:xxacf:policy:1"` + xmlns() + `><role name="user"/><schema id="s" ` + schema + `/>
<policy id="all"><subject role="user"/><object schema="s"/><operation name="read"/><operation name="add"/><operation name="delete"/><operation name="replace"/><permission type="grant"/></policy>`)
	for i, path := range denied {
		fmt.Fprintf(&text, "\n"+`<policy id="%d"><subject role="user"/><object schema="s" xpath="%s"/><operation name="read"/><permission type="deny"/></policy>`, i, html.EscapeString(path))
	}
	return b.file(name+".policies.xml", text.String()+"</policies>")
}

func (b *bench) reader(name string, denied []string, document string) *contender {
	return b.readerWithSchema(name, rootAll, denied, document)
}

func (b *bench) readerWithSchema(name, schema string, denied []string, document string) *contender {
	return &contender{name: name, command: []string{b.xxacf, "read", "-p", b.policies(strings.Map(letters, name), schema, denied), "--role", "user", document}}
}

func letters(r rune) rune {
	if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
		return r
	}
	return '-'
}

// deniedWithTree hides the same nodes. Its test is cheap and always true, but no stream has the preceding axis.
func (w workload) deniedWithTree() []string {
	return slices.Concat([]string{"/" + w.root + "[not(preceding::*)]" + w.denied[0]}, w.denied[1:])
}

// xsltproc runs the usual filter: the identity transform, and an empty template for each path.
func (b *bench) xsltproc(denied []string, document string) *contender {
	text := `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"` + xmlns() + `>
<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>`
	for _, path := range denied {
		text += `<xsl:template priority="1" match="` + html.EscapeString(strings.TrimPrefix(path, "//")) + `"/>`
	}
	return &contender{name: "xsltproc", command: []string{"xsltproc", b.file("filter.xsl", text+"</xsl:stylesheet>"), document}}
}
