package server

import (
	"encoding/base64"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
)

const (
	postPDP   = "POST " + pdpPath
	xacmlXML  = "application/xacml+xml"
	xacmlJSON = "application/xacml+json"
	status1   = "urn:oasis:names:tc:xacml:1.0:status:"
	onSchemaR = `{"AttributeId":"resource.schema","Value":"r"}`
)

type xacmlResult struct {
	Decision string
	Status   struct {
		StatusCode    struct{ Value string }
		StatusMessage string
		StatusDetail  []object
	}
	Obligations, AssociatedAdvice []object
	Category                      []struct{ Attribute []struct{ Value any } }
	PolicyIdentifierList          object
}

// xacmlRequest is ana's, with the attributes and the content of its resource.
func xacmlRequest(action, attributes, content string) string {
	if content != "" {
		content = `"Content":` + encode(content) + ","
	}
	return `{"Request":{"AccessSubject":{"Attribute":{"AttributeId":"urn:oasis:names:tc:xacml:1.0:subject:subject-id","Value":"ana"}},
"Action":[{"Attribute":[{"AttributeId":"urn:oasis:names:tc:xacml:1.0:action:action-id","Value":"` + action + `"}]}],"Resource":{` + content + `"Attribute":[` + attributes + `]}}}`
}

func withMembers(request, members string) string {
	return strings.Replace(request, `{"Request":{`, `{"Request":{`+members+",", 1)
}

func selector(xpath string) string {
	return `{"AttributeId":"urn:oasis:names:tc:xacml:3.0:profile:multiple:content-selector","DataType":"xpathExpression","Value":{"XPath":` + encode(xpath) + `}}`
}

func scope(name string) string {
	return `{"AttributeId":"urn:oasis:names:tc:xacml:2.0:resource:scope","Value":"` + name + `"}`
}

func (c caller) decideJSON(request string) []xacmlResult {
	c.t.Helper()
	return decode[struct{ Response []xacmlResult }](c.t, c.with("Content-Type", xacmlJSON).expect(200, postPDP, request).body).Response
}

// summary gives each result's decision, with the path of its node if it has one.
func summary(results []xacmlResult) string {
	var lines []string
	for _, r := range results {
		for _, c := range r.Category {
			if path, ok := c.Attribute[len(c.Attribute)-1].Value.(object); ok {
				r.Decision += fmt.Sprint(" ", path["XPath"])
			}
		}
		lines = append(lines, r.Decision)
	}
	return strings.Join(lines, ", ")
}

// checkValid sends each request for an answer in both syntaxes, and has the public schemas judge them.
func (f *fixture) checkValid(requests ...string) {
	schema := sharedSchema(f.t, "xacml", "json-profile", "schema", "Response.schema.json")
	xsd := testenv.Shared(f.t, "data", "xacml", "xsd")
	lint := exec.Command(testenv.Tool(f.t, "xmllint"), "--nonet", "--noout", "--schema", filepath.Join(xsd, "xacml-core-v3-schema-wd-17.xsd"))
	lint.Env = []string{"XML_CATALOG_FILES=" + filepath.Join(xsd, "catalog.xml")}
	for i, request := range requests {
		name := fmt.Sprint("response", i)
		f.write(name, f.anonymous().with("Accept", xacmlXML).do(postPDP, request).body)
		lint.Args = append(lint.Args, f.path(name))
		assert.NoError(f.t, schema.Validate(decode[any](f.t, f.anonymous().with("Accept", xacmlJSON).do(postPDP, request).body)), request)
	}
	out, err := lint.CombinedOutput()
	assert.NoError(f.t, err, string(out))
	assert.Equal(f.t, len(requests), strings.Count(string(out), " validates\n"))
}

func sharedFiles(t testing.TB, pattern string) map[string]string {
	names, err := filepath.Glob(filepath.Join(testenv.Shared(t, "data", "xacml"), pattern))
	require.NoError(t, err)
	require.NotEmpty(t, names)
	files := map[string]string{}
	for _, name := range names {
		files[filepath.Base(name)] = readFile(t, name)
	}
	return files
}

func TestXACMLConformanceRequests(t *testing.T) {
	f := start(t, `<policies xmlns="urn:xxacf:policy:1" xmlns:md="http://www.medico.com/schemas/record">
<role name="user"/><user id="Julius Hibbert" roles="user"/><schema id="r" root="md:records"/><schema id="one" root="md:record"/>`+
		rule("all", "user", "grant", "read", "/")+rule("homer", "user", "deny", "read", "//md:record[.//md:age = 80]")+
		`<policy id="bart"><subject role="user"/><object document="http://medico.com/record/patient/BartSimpson"/><operation name="read"/>
<permission type="grant" strength="soft"/><obligation id="log"/></policy></policies>`, unauthenticated)
	want := map[string]string{"IIA001.xml": "Permit", "IIIE301.xml": "Permit Deny", "IIIE302.xml": "Permit NotApplicable", "IIIE303.xml": "Permit NotApplicable", "IIIC002.xml": "Indeterminate"}
	var all []string
	for name, request := range sharedFiles(t, "requests/*.xml") {
		r := f.anonymous().with("Content-Type", xacmlXML+"; version=3.0").expect(200, postPDP, request)
		assert.Equal(t, xacmlXML, r.header.Get("Content-Type"))
		assert.NotContains(t, r.body, "syntax-error", name)
		var decisions []string
		for _, match := range regexp.MustCompile(`<Decision>(\w+)`).FindAllStringSubmatch(r.body, -1) {
			decisions = append(decisions, match[1])
		}
		if all = append(all, request); want[name] != "" {
			assert.Equal(t, want[name], strings.Join(decisions, " "), name)
		}
	}
	f.checkValid(all...)
}

func TestXACMLJSONSamples(t *testing.T) {
	f := start(t, policies(), unauthenticated)
	var all []string
	for label, status := range map[string]int{"valid": 200, "invalid": 400} {
		for name, request := range sharedFiles(t, "json-profile/samples/Requests/"+label+"/*") {
			r := f.anonymous().with("Content-Type", xacmlJSON).do(postPDP, request)
			assert.Equal(t, status, r.status, name)
			assert.Equal(t, label == "invalid", strings.Contains(r.body, "syntax-error"), name)
			all = append(all, request, strings.ReplaceAll(request, `"AttributeId"`, `"IncludeInResult":true,"AttributeId"`))
		}
	}
	f.checkValid(all...)
}

func TestXACMLNodes(t *testing.T) {
	f := start(t, policies(userDoesAll, pinHidden), unauthenticated)
	const doc = "<r a='1'>\n <p>x<pin>7</pin></p>\n</r>"
	for attributes, want := range map[string]string{
		"":                             "Permit",
		selector("//p | //pin/text()"): "Permit /r[1]/p[1], Deny /r[1]/p[1]/pin[1]/text()[1]",
		scope("Children"):              "Permit /r[1], Permit /r[1]/@a, Permit /r[1]/p[1]",
		scope("EntireHierarchy"):       "Deny",
		selector("//@a") + "," + scope("EntireHierarchy"):   "Permit",
		selector("//p//*|//p") + "," + scope("Descendants"): "Permit /r[1]/p[1], Permit /r[1]/p[1]/text()[1], Deny /r[1]/p[1]/pin[1], Deny /r[1]/p[1]/pin[1]/text()[1]",
		selector("//none"): "Indeterminate", selector("//["): "Indeterminate", selector("1"): "Indeterminate", selector("//namespace::*"): "Indeterminate", scope("Cousins"): "Indeterminate",
	} {
		for _, content := range []string{doc, base64.StdEncoding.EncodeToString([]byte(doc))} {
			assert.Equal(t, want, summary(f.anonymous().decideJSON(xacmlRequest("read", attributes, content))), attributes)
		}
	}
	combined := func(xpath string) string {
		return summary(f.anonymous().decideJSON(withMembers(xacmlRequest("read", selector(xpath), doc), `"CombinedDecision":true`)))
	}
	assert.Equal(t, "Permit", combined("/r|//p"))
	assert.Equal(t, "Indeterminate", combined("//*"))
}

func TestXACMLPathsSelectTheirNodes(t *testing.T) {
	pep := start(t, policies(userDoesAll, rule("h", "user", "deny", "read", "//h:*")), unauthenticated).anonymous()
	const doc = `<!--c--><r xml:lang="en"><a xmlns="urn:h"/><h:a xmlns:h="urn:other" h:b=""/><x:a xmlns:x="urn:h"/><ns1:a xmlns:ns1="urn:third"/><?a?>t<a/></r>`
	results := pep.decideJSON(xacmlRequest("read", scope("Descendants"), doc))
	require.Len(t, results, 11)
	for _, r := range results {
		one := `{"AttributeId":"urn:oasis:names:tc:xacml:3.0:content-selector","Value":` + encode(r.Category[0].Attribute[0].Value) + `}`
		assert.Equal(t, r.Decision, strings.Fields(summary(pep.decideJSON(xacmlRequest("read", one, doc))))[0], one)
		assert.Len(t, pep.decideJSON(xacmlRequest("read", one, doc)), 1, one)
	}
}

func TestXACMLStatusesAndObligations(t *testing.T) {
	f := start(t, strings.Replace(policies(
		rule("50% &lt;odd>", "user", "grant", "sign", "/", `<obligation id="tell: [all]"><parameter name="to whom" value="a &lt; b"/></obligation>`),
		rule("typed", "user", "grant", "lend", "/", when(`resource.size > 2 and resource.open and resource.age == duration("90m") and "b" in resource.tags and now().Year() == 2002`)),
		rule("needs", "user", "deny", "read", "/", when(`subject.ward == 3`)), rule("variable", "user", "grant", "add", "/r[@w = $env.ward]"),
	), `root="r"`, `root="r" default="grant"`, 1), unauthenticated)
	var all []string
	ask := func(request string) xacmlResult {
		all = append(all, request)
		return f.anonymous().decideJSON(request)[0]
	}

	r := ask(withMembers(xacmlRequest("sign", onSchemaR, ""), `"ReturnPolicyIdList":true`))
	assert.Equal(t, "Permit", r.Decision)
	assert.JSONEq(t, `[{"Id":"tell%3A%20%5Ball%5D","AttributeAssignment":[{"AttributeId":"to%20whom","Value":"a < b","DataType":"http://www.w3.org/2001/XMLSchema#string"}]}]`, encode(r.Obligations))
	assert.JSONEq(t, `{"PolicyIdReference":[{"Id":"50%25%20%3Codd%3E"}]}`, encode(r.PolicyIdentifierList))

	typed := withMembers(xacmlRequest("lend", onSchemaR+`,{"AttributeId":"urn:example:size","Value":"3","DataType":"integer"},{"AttributeId":"open","Value":true},
		{"AttributeId":"age","Value":"PT1H30M","DataType":"dayTimeDuration"},{"AttributeId":"tags","Value":["b"],"IncludeInResult":true,"Issuer":"\u0001<"}`, ""),
		`"Environment":{"Attribute":[{"AttributeId":"urn:oasis:names:tc:xacml:1.0:environment:current-dateTime","Value":"2002-03-22T08:23:47-05:00"}]}`)
	assert.Equal(t, "Permit", ask(typed).Decision)
	assert.Equal(t, status1+"syntax-error", ask(strings.Replace(typed, `"3"`, `"three"`, 1)).Status.StatusCode.Value)

	r = ask(xacmlRequest("other", onSchemaR, ""))
	assert.Equal(t, "NotApplicable", r.Decision)
	assert.Equal(t, []object{{"Id": "urn:xxacf:advice:default-grant"}}, r.AssociatedAdvice)
	assert.Equal(t, "NotApplicable", ask(xacmlRequest("read", "", "<unknown/>")).Decision)
	assert.Equal(t, status1+"processing-error", ask(xacmlRequest("read", onSchemaR, "<unknown/>")).Status.StatusCode.Value)

	for action, id := range map[string]string{"read": "subject.ward", "add": "env.ward", "": "urn:oasis:names:tc:xacml:1.0:action:action-id"} {
		request := xacmlRequest(action, onSchemaR, "<r/>")
		r = ask(request)
		assert.Equal(t, "Indeterminate "+status1+"missing-attribute", r.Decision+" "+r.Status.StatusCode.Value)
		require.Len(t, r.Status.StatusDetail, 1)
		assert.Equal(t, id, r.Status.StatusDetail[0]["AttributeId"])
	}
	f.checkValid(all...)
}

func TestXACMLKeepsSubjectsApart(t *testing.T) {
	pep := start(t, policies(rule("p", "user", "grant", "read", "/")), unauthenticated).anonymous()
	for category, want := range map[string]string{"Environment": "Permit", "RecipientSubject": "NotApplicable", "IntermediarySubject": "NotApplicable"} {
		request := withMembers(xacmlRequest("delete", onSchemaR, ""), `"`+category+`":{"Attribute":[{"AttributeId":"subject.roles","Value":"owner"}]}`)
		assert.Equal(t, want, summary(pep.decideJSON(request)), category)
	}
	for user, want := range map[string]string{"\n ana\t": "Permit", "ana\u00a0": "NotApplicable"} {
		assert.Equal(t, want, summary(pep.decideJSON(strings.Replace(xacmlRequest("read", onSchemaR, ""), `"ana"`, encode(user), 1))))
	}
}

func TestXACMLMultipleDecisions(t *testing.T) {
	f := start(t, policies(userDoesAll), unauthenticated)
	request := `{"Request":{"Category":[{"CategoryId":"Resource","Id":"a","Attribute":[` + onSchemaR + `,{"AttributeId":"subject.id","Value":"ana"},{"AttributeId":"action.name","Value":"read"}]},
		{"CategoryId":"Action"}],"MultiRequests":{"RequestReference":[{"ReferenceId":["a","none"]},{"ReferenceId":["a"]},{"ReferenceId":["a",""]}]}}}`
	results := f.anonymous().decideJSON(request)
	assert.Equal(t, "Indeterminate, Permit, Indeterminate", summary(results))
	assert.Equal(t, status1+"syntax-error", results[0].Status.StatusCode.Value)

	combined := withMembers(xacmlRequest("", onSchemaR, ""), `"CombinedDecision":true`)
	assert.Equal(t, status1+"processing-error", f.anonymous().decideJSON(combined)[0].Status.StatusCode.Value)
	f.checkValid(request, combined)
}

func TestXACMLRoutesAndMediaTypes(t *testing.T) {
	f := start(t, policies(userDoesAll), unauthenticated)
	pep, request := f.anonymous(), xacmlRequest("read", onSchemaR, "")
	assert.JSONEq(t, `{"resources":{"`+pdpRelation+`":{"href":"/pdp"}}}`, pep.expect(200, "GET /").body)
	assert.Contains(t, pep.with("Accept", xmlType).expect(200, "GET /authorization").body, `<atom:link href="/pdp"/>`)
	for _, path := range []string{"/pdp", "/xacml", "/xacml/pdp", "/authorization/pdp", "/authorize"} {
		assert.Contains(t, pep.with("Content-Type", "Application/JSON; charset=UTF-8").expect(200, "POST "+path, request).body, `"Decision":"Permit"`)
	}
	assert.Contains(t, pep.with("Accept", "application/xacml+json;q=0.1, application/xml").expect(200, postPDP, request).body, "<Decision>Permit")
	pep.with("Accept", "text/html").expect(406, postPDP, request)
	pep.with("Content-Type", "image/png").expect(415, postPDP, request)

	const open = `<Request xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17">`
	for request, cause := range map[string]string{
		"":                  "line 1",
		`<Request/>`:        "the root element is Request",
		open + `</Request>`: "no Attributes",
		open + `<Attributes Category="c"><Content><a/><b/></Content></Attributes></Request>`:  "one element",
		open + `<Attributes Category="c"><Property/></Attributes></Request>`:                  "Property[1]: expected",
		open + `<Attributes Category="c"><Attribute AttributeId="a"/></Attributes></Request>`: "no AttributeValue",
	} {
		assert.Contains(t, pep.expect(400, postPDP, request).body, cause)
	}
	var repeated strings.Builder
	for i := range 128 {
		fmt.Fprintf(&repeated, `<Attributes Category="c%d"/>`, i/2)
	}
	assert.Contains(t, pep.expect(200, postPDP, open, repeated.String(), "</Request>").body, "more than 1000 individual requests")
	deep := strings.Repeat("<"+strings.Repeat("a", 99)+">", 2000) + strings.Repeat("</"+strings.Repeat("a", 99)+">", 2000)
	assert.Contains(t, pep.decideJSON(xacmlRequest("read", scope("Descendants"), "<r>"+deep+"</r>"))[0].Status.StatusMessage, "ask about fewer nodes")
}

const (
	oasis         = "urn:oasis:names:tc:xacml:"
	accessSubject = oasis + "1.0:subject-category:access-subject"
	environment   = oasis + "3.0:attribute-category:environment"
	resource      = oasis + "3.0:attribute-category:resource"
)

// given is an attribute of an XML request.
type given struct {
	category, id, dataType string
	values                 []string
}

func texts(category, id string, values ...string) given { return given{category, id, "string", values} }

// decideXML asks whether a subject with the role user may read a document of the schema r.
func (c caller) decideXML(attributes ...given) xacmlResult {
	c.t.Helper()
	attributes = append(attributes, texts(accessSubject, oasis+"2.0:subject:role", "user"), texts(resource, "resource.schema", "r"), texts(resource, "action.name", "read"))
	categories := map[string]string{}
	for _, a := range attributes {
		if !strings.Contains(a.dataType, ":") {
			a.dataType = "http://www.w3.org/2001/XMLSchema#" + a.dataType
		}
		categories[a.category] += `<Attribute AttributeId="` + a.id + `">`
		for _, v := range a.values {
			categories[a.category] += `<AttributeValue DataType="` + a.dataType + `">` + v + `</AttributeValue>`
		}
		categories[a.category] += `</Attribute>`
	}
	request := `<Request xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17">`
	for name, content := range categories {
		request += `<Attributes Category="` + name + `">` + content + `</Attributes>`
	}
	return decode[struct{ Response []xacmlResult }](c.t, c.with("Accept", xacmlJSON).expect(200, postPDP, request, "</Request>").body).Response[0]
}

func grantingWhen(t *testing.T, condition string) caller {
	return start(t, policies(rule("p", "user", "grant", "read", "/", condition)), unauthenticated).anonymous()
}

func TestXACMLIdsThatEndLikeBuiltInsSetNone(t *testing.T) {
	const patient = "urn:example:patient:subject"
	for expression, c := range map[string]struct {
		own     given
		foreign [][2]string
	}{
		`"owner" in subject.roles`: {texts(accessSubject, "role", "owner"), [][2]string{
			{accessSubject, "urn:example:requested:role"}, {accessSubject, "urn:example:roles"}, {patient, oasis + "2.0:subject:role"}, {patient, "subject.roles"}, {resource, oasis + "2.0:subject:role"}}},
		`subject.id == "bo"`: {texts(accessSubject, oasis+"1.0:subject:subject-id", "bo"), [][2]string{
			{accessSubject, "urn:example:delegator:subject-id"}, {patient, oasis + "1.0:subject:subject-id"}, {patient, "id"}}},
		`env.ip == "10.0.0.1"`: {texts(accessSubject, oasis+"1.0:subject:authn-locality:ip-address", "10.0.0.1"), [][2]string{
			{accessSubject, "urn:example:gateway:ip-address"}, {environment, "urn:example:gateway:ip"}, {"urn:example:env", "ip"}}},
		`resource.id == "d"`: {texts(resource, oasis+"1.0:resource:resource-id", "d"), [][2]string{
			{resource, "urn:example:parent:resource-id"}, {"urn:example:parent:resource", oasis + "1.0:resource:resource-id"}}},
		`now().Year() == 2002`: {texts(environment, oasis+"1.0:environment:current-dateTime", "2002-03-22T08:00:00Z"), [][2]string{
			{environment, "urn:example:current-dateTime"}, {"urn:example:env", "current-dateTime"}}},
		`workflow.state == "draft"`: {texts("urn:xxacf:category:workflow", "state", "draft"), [][2]string{{"urn:example:other:workflow", "state"}}},
		`subject.ward == "3"`:       {texts(accessSubject, "urn:example:ward", "3"), [][2]string{{patient, "urn:example:ward"}}},
	} {
		pep := grantingWhen(t, when(expression))
		assert.Equal(t, "Permit", pep.decideXML(c.own).Decision, expression)
		for _, foreign := range c.foreign {
			assert.NotEqual(t, "Permit", pep.decideXML(texts(foreign[0], foreign[1], c.own.values...)).Decision, foreign)
		}
	}
	pep := grantingWhen(t, "")
	for _, harmless := range []given{texts(resource, "urn:example:schema", "x"), texts(resource, "urn:example:schema-id", "x"), texts(oasis+"3.0:attribute-category:action", "urn:example:action-id", "x")} {
		assert.Equal(t, "Permit", pep.decideXML(harmless).Decision, harmless)
	}
	assert.Equal(t, "Indeterminate", summary(pep.decideJSON(xacmlRequest("read", `{"AttributeId":"urn:example:content-selector","Value":"/r"}`, "<r/>"))))
}

func TestXACMLRefusesUnclearValues(t *testing.T) {
	pep := grantingWhen(t, "")
	assert.Equal(t, "Permit", pep.decideXML(given{resource, "resource.id", "integer", []string{" 7 "}}).Decision)
	for _, unclear := range []given{
		{resource, "resource.id", "integer", []string{"007"}}, {resource, "resource.id", "double", []string{"1234567"}},
		{accessSubject, "subject.id", "boolean", []string{"1"}}, texts(environment, "env.time", ""), texts(environment, "env.time", "0001-01-01T00:00:00Z"),
	} {
		assert.Equal(t, "Indeterminate", pep.decideXML(unclear).Decision, unclear)
	}
	r := grantingWhen(t, when(`"3" in subject.wards`)).decideXML(texts(accessSubject, "urn:example:wards", "4"), texts(accessSubject, "urn:example:requested:wards", "3"))
	assert.Equal(t, "Indeterminate", r.Decision)
	assert.Contains(t, r.Status.StatusMessage, "two different ids")
}

func TestXACMLBagOfOne(t *testing.T) {
	for expression, want := range map[string]string{
		`"301" in subject.wards and subject.wards == "301" and subject.wards == ["301"]`: "Permit",
		`any(subject.wards, # == "301") and subject.wards[0] == first(subject.wards)`:    "Permit",
		`subject.wards in subject.wards and len(subject.wards) > 0`:                      "Permit",
		`len(string(subject.wards)) == 3 and count(subject.wards, true) == 1`:            "Permit",
		`"3" in subject.wards`:    "NotApplicable",
		`len(subject.wards) >= 2`: "Indeterminate",
	} {
		assert.Equal(t, want, grantingWhen(t, when(expression)).decideXML(texts(accessSubject, "urn:example:wards", "301")).Decision, expression)
	}
}

func TestXACMLMissingAttributesCanBeSuppliedAsDescribed(t *testing.T) {
	samples := map[string]string{"string": "3", "integer": "3", "double": "2.5", "boolean": "true", "dateTime": "2002-03-22T08:00:00Z", "dayTimeDuration": "PT1H"}
	for expression, want := range map[string]string{
		`subject.x == "3"`: "string", `int(subject.x) == 3`: "string", `subject.x > 2`: "integer", `subject.x in [3, 4]`: "integer", `3 in subject.x`: "integer",
		`subject.x + 1 in 1..5`: "integer", `subject.x >= resource.level`: "integer", `subject.x / 2 > 1`: "double", `subject.x`: "boolean", `true and subject.x`: "boolean",
		`now() > subject.x`: "dateTime", `now() - subject.x > duration("1h")`: "dateTime", `subject.x.Year() == 2002`: "dateTime", `subject.x == duration("1h")`: "dayTimeDuration",
	} {
		pep := grantingWhen(t, when(expression))
		level := given{resource, "resource.level", "integer", []string{"2"}}
		missing := pep.decideXML(level).Status.StatusDetail
		require.Equal(t, []object{{"Category": accessSubject, "AttributeId": "subject.x", "DataType": "http://www.w3.org/2001/XMLSchema#" + want}}, missing, expression)
		assert.Equal(t, "Permit", pep.decideXML(level, given{accessSubject, "subject.x", want, []string{samples[want]}}).Decision, expression)
	}
}

func TestXACMLCurrentDateAndTime(t *testing.T) {
	date := func(values ...string) given {
		return given{environment, oasis + "1.0:environment:current-date", "date", values}
	}
	clock := func(values ...string) given {
		return given{environment, oasis + "1.0:environment:current-time", "time", values}
	}
	pep := grantingWhen(t, `<condition operation="and"><predicate name="time"><parameter name="from" value="13:23:47"/><parameter name="to" value="13:23:48"/></predicate></condition>`)
	assert.Equal(t, "Permit", pep.decideXML(clock("08:23:47.5-05:00")).Decision)
	assert.Equal(t, "NotApplicable", pep.decideXML(clock("08:23:47")).Decision)
	assert.Equal(t, "Indeterminate", pep.decideXML(clock("noon")).Decision)
	assert.Equal(t, "Indeterminate", pep.decideXML(clock("13:23:47", "01:00:00")).Decision)
	assert.Equal(t, "Permit", grantingWhen(t, "").decideXML(clock("13:23:47", "01:00:00")).Decision, "no policy needs the time")
	assert.Equal(t, "Permit", grantingWhen(t, when(`now().Format("2006-01-02") == "2002-03-22"`)).decideXML(date("2002-03-22")).Decision)

	pep = grantingWhen(t, when(`now() == date("2002-03-23T04:00:00Z")`))
	for day, hour := range map[string]string{"2002-03-23": "04:00:00", "2002-03-22": "23:00:00-05:00", "2002-03-22-05:00": "04:00:00Z", "2002-03-23+04:00": "08:00:00"} {
		assert.Equal(t, "Permit", pep.decideXML(date(day), clock(hour)).Decision, day)
	}
}

func TestXACMLAddressWithMaskAndPorts(t *testing.T) {
	pep := grantingWhen(t, `<condition operation="and"><predicate name="network"><parameter name="range" value="10.0.0.0/16, 2001:db8::/32"/></predicate></condition>`)
	for address, want := range map[string]string{
		"10.0.2.3/255.0.0.0": "Permit", "10.0.2.3:80-90": "Permit", "10.0.2.3/255.255.255.0:-90": "Permit", "10.0.2.3:": "Permit", "[2001:db8::1]/[ffff:ffff::]:80-": "Permit",
		"10.0.2.0/255.255.255.0": "Permit", "11.0.0.0/255.0.0.0": "NotApplicable", "11.0.0.1:1-2": "NotApplicable",
		"10.0.0.0/255.0.0.0": "Indeterminate", "10.0.2.3/[ffff::]": "Indeterminate", "10.0.2.3/8": "Indeterminate", "10.0.2.3:x": "Indeterminate",
	} {
		r := pep.decideXML(given{accessSubject, oasis + "1.0:subject:authn-locality:ip-address", oasis + "2.0:data-type:ipAddress", []string{address}})
		assert.Equal(t, want, r.Decision, address)
	}
}

func TestXACMLListsEveryApplicablePolicy(t *testing.T) {
	pep := start(t, policies(userDoesAll, pinHidden,
		rule("false", "user", "deny", "read", "/", when("false")), rule("undecided", "user", "grant", "read", "/", when("subject.x"))), unauthenticated).anonymous()
	for _, nodes := range []string{selector("//pin"), scope("EntireHierarchy")} {
		r := pep.decideJSON(withMembers(xacmlRequest("read", nodes, "<r><pin/></r>"), `"ReturnPolicyIdList":true`))[0]
		assert.Equal(t, "Deny", r.Decision)
		assert.ElementsMatch(t, []any{object{"Id": "all"}, object{"Id": "pin"}}, r.PolicyIdentifierList["PolicyIdReference"])
	}
}

func TestXACMLEchoesIssuersAndOtherAttributes(t *testing.T) {
	f := start(t, policies(), unauthenticated)
	const request = `<Request xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" xmlns:u="urn:units"><Attributes Category="` + resource + `"><Content><r xmlns=""/></Content>
<Attribute AttributeId="action.name" Issuer=" hr " IncludeInResult="true"><AttributeValue DataType="t" xml:lang="en" u:unit="a&amp;b" note="n">read</AttributeValue></Attribute>
<Attribute AttributeId="` + oasis + `3.0:content-selector" Issuer="gate" IncludeInResult="true"><AttributeValue DataType="t">/r</AttributeValue></Attribute></Attributes></Request>`
	body := f.anonymous().expect(200, postPDP, request).body
	for _, want := range []string{`Issuer=" hr "`, `Issuer="gate"`, `xmlns:u="urn:units"`, `xml:lang="en" u:unit="a&amp;b" note="n"`} {
		assert.Contains(t, body, want)
	}
	f.checkValid(request)
}

func TestXACMLTellsOfUnknownRoles(t *testing.T) {
	f := start(t, policies(userDoesAll), unauthenticated)
	assert.Empty(t, f.anonymous().decideXML().Status.StatusMessage)
	request := xacmlRequest("read", `{"AttributeId":"subject.roles","Value":"tmep"},`+scope("Children"), "<r><p/></r>")
	for _, request := range []string{request, withMembers(request, `"CombinedDecision":true`)} {
		for _, r := range f.anonymous().decideJSON(request) {
			assert.Equal(t, "Permit "+status1+"ok", r.Decision+" "+r.Status.StatusCode.Value)
			assert.Contains(t, r.Status.StatusMessage, `"tmep"`)
		}
	}
	f.checkValid(request)
}
