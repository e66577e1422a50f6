package policyfile_test

import (
	"context"
	"fmt"
	"log"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pdp/policyfile"
)

func Example() {
	set := policyfile.Set{
		Roles:   []policyfile.Role{{Name: "manager"}},
		Schemas: []policyfile.Schema{{ID: "invoice", Root: "invoice"}},
		Policies: []policyfile.Policy{{
			ID: "small-sums", Role: "manager", Schema: "invoice",
			Operations: []string{"approve"}, Permission: policyfile.Grant,
			Condition: &policyfile.Condition{Predicate: "expr", Text: "resource.total <= 1000"},
		}},
	}
	policies, err := set.Load()
	if err != nil {
		log.Fatal(err)
	}
	file, err := set.File("policies.xml")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v\n%s", policies.Policies(), file.Data)
	// Output:
	// [small-sums]
	// <?xml version="1.0" encoding="UTF-8"?>
	// <policies xmlns="urn:xxacf:policy:1">
	//   <role name="manager"/>
	//   <schema id="invoice" root="invoice"/>
	//   <policy id="small-sums">
	//     <subject role="manager"/>
	//     <object schema="invoice"/>
	//     <operation name="approve"/>
	//     <permission type="grant"/>
	//     <condition operation="and">
	//       <predicate name="expr">resource.total &lt;= 1000</predicate>
	//     </condition>
	//   </policy>
	// </policies>
}

func ExampleSet_AddTo() {
	policies, err := policyfile.Set{Schemas: []policyfile.Schema{{ID: "invoice", Root: "invoice"}}}.Load()
	if err != nil {
		log.Fatal(err)
	}

	share := policyfile.Policy{ID: "share-ana", User: "ana", Document: "101", Operations: []string{"read"}, Permission: policyfile.Grant}
	shared, err := policyfile.Set{Policies: []policyfile.Policy{share}}.AddTo(policies, "101")
	if err != nil {
		log.Fatal(err)
	}
	unshared, err := shared.WithoutInstancePolicy("101", "share-ana")
	if err != nil {
		log.Fatal(err)
	}

	for _, set := range []*pdp.PolicySet{policies, shared, unshared} {
		decision, err := set.Decide(context.Background(), pdp.Request{User: "ana", Document: "101", Schema: "invoice"})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(decision.Allowed)
	}
	// Output:
	// false
	// true
	// false
}
