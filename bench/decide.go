package main

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/cedar-policy/cedar-go"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pip"
)

// A decider decides whether an editor with this clearance may approve document 5.
// Each document has one policy with a role and a condition.
type decider func(clearance int) func() bool

func xxacfDecider(documents int) decider {
	var text strings.Builder
	text.WriteString(`<policies xmlns="urn:xxacf:policy:1"><role name="editor"/>`)
	for i := range documents {
		fmt.Fprintf(&text, `<policy id="p%d"><subject role="editor"/><object document="doc%[1]d"/><operation name="approve"/><permission type="grant"/>`+
			`<condition operation="and"><predicate name="expr">env.clearance >= 3</predicate></condition></policy>`, i)
	}
	set := check(pdp.Parse("bench.xml", []byte(text.String()+"</policies>")))
	return func(clearance int) func() bool {
		request := pdp.Request{User: "ana", Roles: []string{"editor"}, Operation: "approve", Document: "doc5", Attributes: pip.Attributes{"env.clearance": clearance}}
		return func() bool { return check(set.Decide(context.Background(), request)).Allowed }
	}
}

func cedarDecider(documents int) decider {
	var text strings.Builder
	for i := range documents {
		fmt.Fprintf(&text, `permit (principal in Role::"editor", action == Action::"approve", resource == Document::"doc%d") when { context.clearance >= 3 };`, i)
	}
	set := check(cedar.NewPolicySetFromBytes("bench.cedar", []byte(text.String())))
	user := cedar.NewEntityUID("User", "ana")
	entities := cedar.EntityMap{user: {UID: user, Parents: cedar.NewEntityUIDSet(cedar.NewEntityUID("Role", "editor"))}}
	return func(clearance int) func() bool {
		request := cedar.Request{
			Principal: user, Action: cedar.NewEntityUID("Action", "approve"), Resource: cedar.NewEntityUID("Document", "doc5"),
			Context: cedar.NewRecord(cedar.RecordMap{"clearance": cedar.Long(clearance)}),
		}
		return func() bool {
			decision, _ := cedar.Authorize(set, entities, request)
			return decision == cedar.Allow
		}
	}
}

func (b *bench) deciding() {
	table("One decision on a whole resource", "Policies", "xxacf, µs", "cedar-go, µs", "Speed against cedar-go")
	for _, documents := range []int{10, 10_000} {
		var times [2][]float64
		deciders := []decider{xxacfDecider(documents), cedarDecider(documents)}
		for range b.runs {
			for i, d := range deciders {
				if d(2)() || !d(3)() {
					log.Fatal("xxacf and cedar-go give different answers")
				}
				times[i] = append(times[i], microsecondsPerCall(d(3)))
			}
		}
		ours, theirs := median(times[0]), median(times[1])
		fmt.Printf("| %d | %.2f | %.2f | %.1f× |\n", documents, ours, theirs, theirs/ours)
	}
}

func microsecondsPerCall(decide func() bool) float64 {
	start, calls := time.Now(), 0
	for ; time.Since(start) < time.Second/2; calls += 50 {
		for range 50 {
			decide()
		}
	}
	return float64(time.Since(start).Microseconds()) / float64(calls)
}
