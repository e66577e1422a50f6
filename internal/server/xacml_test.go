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
