package pdp_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pip"
)

func Example() {
	policies, err := pdp.Parse("invoices.xml", []byte(`
		<policies xmlns="urn:xxacf:policy:1">
		  <role name="manager"/>
		  <schema id="invoice" root="invoice"/>
		  <policy id="managers-approve-small-sums">
		    <subject role="manager"/>
		    <object schema="invoice"/>
		    <operation name="approve"/>
		    <permission type="grant"/>
		    <condition operation="and"><predicate name="expr">resource.total &lt;= 1000</predicate></condition>
		  </policy>
		</policies>`))
	if err != nil {
		log.Fatal(err)
	}
	for _, attributes := range []pip.Attributes{{"resource.total": 250}, {"resource.total": 9000}, nil} {
		request := pdp.Request{Roles: []string{"manager"}, Operation: "approve", Schema: "invoice", Attributes: attributes}
		decision, err := policies.Decide(context.Background(), request)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(decision.Allowed, decision.Effect, decision.Policies, decision.Undecided)
	}
	// Output:
	// true Permit [managers-approve-small-sums] []
	// false NotApplicable [] []
	// false Indeterminate [] [{managers-approve-small-sums attribute resource.total is absent}]
}

func ExamplePolicySet_Who() {
	policies, err := pdp.Load("../examples/hospital/policies.xml")
	if err != nil {
		log.Fatal(err)
	}
	record, err := xmlquery.Parse(strings.NewReader(`<record xmlns="urn:example:hospital" ward="3"><billing/></record>`))
	if err != nil {
		log.Fatal(err)
	}
	billing := xmlquery.FindOne(record, "//billing")

	roles, users, err := policies.Who(context.Background(), pdp.Request{Operation: "read"}, pdp.FromTree(billing))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(roles["clerk"].Allowed, users["ana"].Allowed)
	// Output: true false
}
