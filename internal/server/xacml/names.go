package xacml

import (
	"strings"
)

// categoryOf maps the first part of a dotted name to its category.
var categoryOf = map[string]string{
	"subject": subjectCategory, "resource": resourceCategory, "action": actionCategory,
	"env": environmentCategory, "workflow": "urn:xxacf:category:workflow",
}

// standard gives the XACML ids of attributes that XXACF has its own names for.
var standard = map[string]missingAttribute{
	"subject.id":    {subjectCategory, "urn:oasis:names:tc:xacml:1.0:subject:subject-id", xsd + "string"},
	"subject.roles": {subjectCategory, "urn:oasis:names:tc:xacml:2.0:subject:role", xsd + "string"},
	"resource.id":   {resourceCategory, "urn:oasis:names:tc:xacml:1.0:resource:resource-id", xsd + "string"},
	"action.name":   {actionCategory, "urn:oasis:names:tc:xacml:1.0:action:action-id", xsd + "string"},
}

// aliases maps the names that attributeName derives from standard XACML ids to XXACF's own.
var aliases = map[string]string{
	"subject.subject-id": "subject.id", "subject.role": "subject.roles", "subject.ip-address": "env.ip",
	"resource.resource-id": "resource.id", "resource.schema-id": "resource.schema",
	"action.action-id": "action.name", "env.current-dateTime": "env.time",
}

func lastPart(uri string) string {
	return uri[strings.LastIndexAny(uri, ":/#")+1:]
}

// isSelector looks only at the end of a long id, since it is called for each value.
func isSelector(id string) bool {
	const name = "content-selector"
	return lastPart(id[max(0, len(id)-len(name)-1):]) == name
}

func isScope(id string) bool {
	return id == "urn:oasis:names:tc:xacml:2.0:resource:scope" || id == "urn:oasis:names:tc:xacml:1.0:resource:scope"
}

// attributeName keeps a dotted name, and otherwise joins the last parts of the
// category and the id. It returns "" for an id that only happens to end like a built-in name.
func attributeName(category, id string) string {
	short := lastPart(id)
	first := lastPart(category)
	if space, rest, dotted := strings.Cut(id, "."); dotted && short == id && categoryOf[space] != "" {
		// Attributes of a recipient or an intermediary must not pass for those of the requester.
		if space == "subject" && category != subjectCategory && strings.Contains(category, ":subject-category:") {
			return first + "." + rest
		}
		return id
	}
	switch category {
	case subjectCategory:
		first = "subject"
	case environmentCategory:
		first = "env"
	}
	name := first + "." + short
	if short != id && (name == "subject.id" || name == "resource.id" || name == "action.name" || name == "env.time") {
		return ""
	}
	if alias, ok := aliases[name]; ok {
		return alias
	}
	return name
}
