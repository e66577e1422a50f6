package pep_test

import (
	"bytes"
	"context"
	"errors"
	"expvar"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

func Example() {
	policies, err := pdp.Load("../examples/hospital/policies.xml")
	if err != nil {
		log.Fatal(err)
	}
	record := `<record xmlns="urn:example:hospital"><billing>1840.00</billing><notes>Slept well.</notes></record>`
	if _, err := pep.New(policies).Read(context.Background(), pdp.Request{User: "cleo"}, os.Stdout, strings.NewReader(record)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <record xmlns="urn:example:hospital"><billing>1840.00</billing></record>
}

func ExampleEnforcer_Open() {
	policies, err := pdp.Load("../examples/hospital/policies.xml")
	if err != nil {
		log.Fatal(err)
	}
	file, err := os.ReadFile("../examples/hospital/record.xml")
	if err != nil {
		log.Fatal(err)
	}
	tree, err := pep.Parse(strings.NewReader(string(file)))
	if err != nil {
		log.Fatal(err)
	}
	doc, _, err := pep.New(policies).Open(context.Background(), pdp.Request{User: "ana"}, tree)
	if err != nil {
		log.Fatal(err)
	}
	texts, err := doc.Query(pep.Query{XPath: "//h:diagnosis/text() | //h:note/text()"})
	if err != nil {
		log.Fatal(err)
	}
	for _, text := range texts.Nodes() {
		before := text.Text()
		err := doc.SetValue(text, "Changed.")
		fmt.Printf("%s -> %s (denied: %t)\n", before, text.Text(), errors.Is(err, pep.ErrDenied))
	}
	// Output:
	// Pneumonia -> Pneumonia (denied: true)
	// Temperature is down. -> Changed. (denied: false)
}

func ExampleEnforcer_Authorize() {
	policies, err := pdp.Parse("policies.xml", []byte(`<policies xmlns="urn:xxacf:policy:1">
		<role name="manager"/><schema id="invoice" root="invoice"/>
		<policy id="small-invoices">
			<subject role="manager"/><object schema="invoice" xpath="/invoice[total &lt; 1000]"/>
			<operation name="approve"/><permission type="grant"/>
		</policy></policies>`))
	if err != nil {
		log.Fatal(err)
	}
	enforcer, ctx := pep.New(policies), context.Background()
	invoice := strings.NewReader(`<invoice><total>2500</total></invoice>`)

	request := pdp.Request{Roles: []string{"manager"}, Operation: "approve"}
	_, err = enforcer.Authorize(ctx, request, pdp.FromReader(invoice))
	if errors.Is(err, pep.ErrDenied) {
		fmt.Println("not approved")
	}
	// Output: not approved
}

func ExampleEnforcer_Update() {
	policies, err := pdp.Load("../examples/hospital/policies.xml")
	if err != nil {
		log.Fatal(err)
	}
	enforcer, ctx, request := pep.New(policies), context.Background(), pdp.Request{User: "ana"}
	stored := `<record xmlns="urn:example:hospital" ward="3"><notes><note author="ana">Awake.</note></notes><billing>1840.00</billing></record>`

	var view, updated bytes.Buffer
	if _, err := enforcer.Read(ctx, request, &view, strings.NewReader(stored)); err != nil {
		log.Fatal(err)
	}
	tag := pep.Tag(view.Bytes())
	edited := strings.Replace(view.String(), "Awake.", "Asleep.", 1)
	_, err = enforcer.Update(ctx, request, &updated, strings.NewReader(stored), strings.NewReader(edited), pep.IfMatch(tag))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s%s\n", edited, &updated)
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <record xmlns="urn:example:hospital" ward="3"><notes><note author="ana">Asleep.</note></notes></record>
	// <record xmlns="urn:example:hospital" ward="3"><notes><note author="ana">Asleep.</note></notes><billing>1840.00</billing></record>
}

func ExampleWithObserver() {
	policies, err := pdp.Load("../examples/hospital/policies.xml")
	if err != nil {
		log.Fatal(err)
	}

	decisions := new(expvar.Map)
	enforcer := pep.New(policies, pep.WithObserver(func(_ context.Context, e pep.Event) {
		decisions.Add(e.Request.Operation+" "+e.Result, 1)
	}))

	for _, user := range []string{"cleo", "cleo", "nobody"} {
		record := strings.NewReader(`<record xmlns="urn:example:hospital"><billing>1840.00</billing></record>`)
		_, err := enforcer.Read(context.Background(), pdp.Request{User: user}, io.Discard, record)
		if err != nil && !errors.Is(err, pep.ErrDenied) {
			log.Fatal(err)
		}
	}
	fmt.Println(decisions)
	// Output: {"read allowed": 2, "read denied": 1}
}
