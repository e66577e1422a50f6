package examples_test

import (
	"context"
	"errors"
	"log"
	"os"
	"strings"

	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
	"github.com/xxacf/xxacf/pip"
	"github.com/xxacf/xxacf/predicates"
)

const maskPolicies = `<policies xmlns="urn:xxacf:policy:1" default="grant">
  <role name="support"/>
  <schema id="user" root="user"/>
  <policy id="domains-only">
    <subject role="support"/>
    <object schema="user" xpath="//email"/>
    <operation name="read"/>
    <permission type="mask"/>
    <mask name="mail-domain"/>
  </policy>
</policies>`

func Example_ownMask() {
	mailDomain := func(_ context.Context, value string, _ *pip.Context) (string, error) {
		_, domain, found := strings.Cut(value, "@")
		if !found {
			return "", errors.New("no address")
		}
		return "someone@" + domain, nil
	}
	registry := predicates.NewRegistry()
	err := registry.RegisterMask(predicates.MaskDefinition{
		Name:    "mail-domain",
		Compile: func(predicates.Spec) (predicates.MaskFunc, error) { return mailDomain, nil },
	})
	if err != nil {
		log.Fatal(err)
	}
	policies, err := pdp.Parse("policies.xml", []byte(maskPolicies), pdp.WithPredicates(registry))
	if err != nil {
		log.Fatal(err)
	}
	user := strings.NewReader(`<user><email>pat@example.org</email><email>none</email></user>`)
	_, err = pep.New(policies).Read(context.Background(), pdp.Request{Roles: []string{"support"}}, os.Stdout, user)
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <user><email>someone@example.org</email><email/></user>
}
