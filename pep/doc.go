// Package pep is the policy enforcement point: it applies the decisions of
// package pdp to documents.
//
// Make one [Enforcer] for a policy set and share it. Then, for each request:
//
//   - [Enforcer.Read] copies what a subject may see from a reader to a writer,
//     streaming where the policies allow it. [Enforcer.View] does the same from
//     an xmlquery tree to a new one. With [Fake], hidden values are replaced
//     instead of removed.
//   - [Enforcer.Open] guards a tree for one subject: queries see only their view,
//     and each add, delete and replace is decided node by node.
//     [Document.May] tells a form what it can offer.
//   - [Enforcer.Update] takes back an edited view, and keeps what is hidden.
//     [Enforcer.Patch] applies a standard XML Patch.
//   - [Enforcer.CreateDocument] and [Enforcer.DeleteDocument] guard a store of
//     whole documents.
//   - [Enforcer.Authorize] enforces an operation of your own, such as approve.
//   - [Enforcer.Middleware] filters the XML responses of an http.Handler.
//   - [Enforcer.Encrypt] publishes one document in which each recipient can
//     [Decrypt] only their own view.
//
// A refusal matches [ErrDenied], and docs/embedding.md maps each error to an HTTP status.
// Every call also gives a [Report], which says
// whether something was withheld because a condition could not be decided or an
// obligation could not be fulfilled.
//
// [Parse] and [Serialize] read and write xmlquery trees without the losses of that
// package's own parser and writer.
package pep
