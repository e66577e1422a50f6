package xacml

import (
	"bytes"
	"encoding/json"
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/server/contexthandler"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
	"github.com/xxacf/xxacf/pep"
)

const fuzzPolicies = `<policies xmlns="urn:xxacf:policy:1"><role name="user"/><schema id="r" root="r"/>
<policy id="all"><subject role="user"/><object schema="r"/><operation name="read"/><permission type="grant"/><obligation id="log"/></policy>
<policy id="some"><subject role="user"/><object schema="r" xpath="//*[@a]"/><operation name="read"/><permission type="deny"/>
<condition operation="and"><predicate name="expr">resource.size > 1</predicate></condition></policy></policies>`

// FuzzRequest demands a well-formed response, in both syntaxes, to anything at all.
func FuzzRequest(f *testing.F) {
	f.Add(false, `<Request xmlns="`+namespace+`" xmlns:x="urn:x" ReturnPolicyIdList="1"><Attributes xml:id="s" Category="`+subjectCategory+`">
<Attribute AttributeId="role" IncludeInResult="true"><AttributeValue DataType="`+xsd+`string">user</AttributeValue><AttributeValue DataType="t">a<x:b/></AttributeValue></Attribute>
<Attribute AttributeId="action.name"><AttributeValue DataType="s">read</AttributeValue></Attribute></Attributes>
<Attributes xml:id="r" Category="`+resourceCategory+`"><Content><!--c--><r xmlns=""><x:p a="1">t</x:p></r></Content>
<Attribute AttributeId="size" IncludeInResult="true"><AttributeValue DataType="`+xsd+`double">INF</AttributeValue></Attribute>
<Attribute AttributeId="`+selectorID+`"><AttributeValue DataType="`+xpathType+`">//x:p/node()|/</AttributeValue></Attribute></Attributes>
<MultiRequests><RequestReference><AttributesReference ReferenceId="s"/><AttributesReference ReferenceId="r"/></RequestReference></MultiRequests></Request>`)
	f.Add(false, `<?xml version="1.0"?>
<Request xmlns="`+namespace+`" xmlns:xsi="`+dom.XSINamespace+`" xsi:schemaLocation="a b" ReturnPolicyIdList='true' >
 <Attributes Category="c"><Attribute AttributeId="a" Issuer="i" IncludeInResult="false">
  <AttributeValue DataType="t"> "v" </AttributeValue><AttributeValue DataType="t"/></Attribute></Attributes><Attributes Category="d" />
</Request>`)
	f.Add(true, `{"Request":{"CombinedDecision":false,"AccessSubject":{"Id":"s","Attribute":{"AttributeId":"role","Value":["user",1],"IncludeInResult":true}},
"Category":[{"CategoryId":"Resource","Id":"r","Content":"<r> <p a=''/><?p?></r>","Attribute":[{"AttributeId":"action.name","Value":"read"},
{"AttributeId":"wait","DataType":"dayTimeDuration","Value":"-P1DT2.5S"},{"AttributeId":"env.time","DataType":"dateTime","Value":"2026-01-01T24:00:00"},
{"AttributeId":"urn:oasis:names:tc:xacml:2.0:resource:scope","Value":"Descendants"},
{"AttributeId":"content-selector","IncludeInResult":true,"Value":{"XPath":"//*","Namespaces":[{"Prefix":"x","Namespace":"urn:x"}]}}]}],
"MultiRequests":{"RequestReference":[{"ReferenceId":["s","r"]},{"ReferenceId":["r","r"]}]}}}`)
	set, err := pdp.Parse("policies.xml", []byte(fuzzPolicies), pdp.WithLimits(pdp.Limits{XPathSteps: 100_000}))
	require.NoError(f, err)
	contexts := &contexthandler.Handler{Policies: func() *pdp.PolicySet { return set }, Enforcer: pep.New(set)}
	f.Fuzz(func(t *testing.T, isJSON bool, body string) {
		m := Message{Format: XML, Body: []byte(body)}
		if isJSON {
			m.Format = JSON
		}
		asXML, err := Answer(t.Context(), contexts.Begin(), m, XML)
		require.True(t, err == nil || errors.Is(err, ErrMalformed), err)
		_, err = xmlio.Parse(bytes.NewReader(asXML), xmlio.Options{})
		require.NoError(t, err, "%s", asXML)
		asJSON, _ := Answer(t.Context(), contexts.Begin(), m, JSON)
		var response struct{ Response []struct{ Decision string } }
		require.NoError(t, json.Unmarshal(asJSON, &response))
		require.NotEmpty(t, response.Response)
	})
}
