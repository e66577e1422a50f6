// Package pdp is the policy decision point: policies in, decisions out. It never
// changes a document; package pep does that.
//
// [Load] reads a policy file or a folder of them, and reports every mistake at
// once. The [PolicySet] is immutable and safe to share. [WithFS] reads them from an
// embed.FS, and package policyfile makes them from Go values.
//
// A [Request] says who asks to do what to which document. There are three ways
// to have it decided:
//
//   - [PolicySet.Decide] decides on a whole resource without its content. It suits
//     operations of your own, such as approve or sign.
//   - [PolicySet.DecideNodes] decides on any number of nodes of a document, which
//     [FromTree] or [FromReader] gives.
//   - [PolicySet.ExplainContent] decides on every node and shows the conditions.
//
// [PolicySet.Filter] answers for a list of resources, and [PolicySet.Who] for all
// roles and users.
//
// Act on [Decision.Allowed], which has the set's default applied and is false
// when the decision is Indeterminate, and fulfil [Decision.Obligations] first.
// Authorize in package pep does both, and writes the decision log.
// The reasons in a decision are for policy authors: they can reveal what the
// subject may not read.
//
// docs/policies.md describes the policy language and how conflicts are resolved.
package pdp
