package pep_test

import (
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/xxacf/xxacf/internal/testing/testenv"
	"github.com/xxacf/xxacf/pep"
)

var encryptSeeds = flag.Int("encrypt.seeds", 60, "the number of random cases in each property test of encryption")

// randomPublication makes a document in which every name and value holds a
// token of its own, with ¦ and ¬ where a hidden element or attribute could go.
type randomPublication struct {
	*rand.Rand
	tokens int
}

var publicationToken = regexp.MustCompile(`t_\d+_`)

func (r *randomPublication) pick(choices ...string) string { return choices[r.IntN(len(choices))] }

func (r *randomPublication) token() string {
	r.tokens++
	return fmt.Sprintf("t_%d_", r.tokens)
}

func (r *randomPublication) value() string {
	return r.token() + r.pick("", "", " ", "&amp;&lt;>", "&#13;&#10;&#9;", "é𝄞", "&quot;'", "]]&gt;")
}

func (r *randomPublication) document() string {
	misc := func() string { return r.pick("", "", "<!--"+r.token()+"-->", "<?"+r.token()+" x?>") }
	return misc() + r.element(0) + misc()
}

func (r *randomPublication) element(depth int) string {
	name := r.pick("", "", "p:", "xxacf:") + r.pick("a", "b", "c") + r.token()
	tag := []string{"¬"}
	for _, attribute := range []string{"a", "b", "p:c", "xml:b"} {
		if r.IntN(3) == 0 {
			tag = append(tag, fmt.Sprintf(` %s%s="%s"`, attribute, r.token(), r.value()))
		}
	}
	for _, declaration := range []string{"xmlns", "xmlns:p", "xmlns:xxacf"} {
		if uri := "urn:" + r.token() + r.pick("", "", "&amp;", strings.Repeat("-", 300)); depth == 0 || r.IntN(5) == 0 {
			if declaration == "xmlns" {
				uri = r.pick(uri, "")
			}
			tag = append(tag, fmt.Sprintf(` %s="%s"`, declaration, uri))
		}
	}
	r.Shuffle(len(tag), func(i, j int) { tag[i], tag[j] = tag[j], tag[i] })
	var content strings.Builder
	for range r.IntN(9-2*depth) + max(0, 3-3*depth) {
		if r.IntN(5) < 2 {
			content.WriteString(r.element(depth+1) + "¦")
		} else {
			content.WriteString(r.pick("\n  ", "\n", " ", r.value()+"¦"+r.value(), r.value(), "<![CDATA[<"+r.token()+"]]>", "<!--"+r.token()+"-->", "<?"+r.token()+"?>"))
		}
	}
	return "<" + name + strings.Join(tag, "") + ">" + content.String() + "</" + name + ">"
}

func (r *randomPublication) object() string {
	named := "[starts-with(local-name(), " + r.pick("'a'", "'b'", "'c'", "$subject.letter") + ")]"
	return r.pick("/", "/*", "//*"+named, "//*"+named, "//@*"+named, "//*"+named+"/text()", "//text()[contains(., '1_')]", "//comment()", "//node()[2]", "/*/*[last()]", "//processing-instruction()")
}

func (r *randomPublication) policies(users int) string {
	role := func() string { return r.pick("r0", "r1", "r2", "r3") }
	body := `<role name="r0"/><role name="r1" extends="r0"/><role name="r2"/><role name="r3" extends="r1 r2"/>` +
		`<document id="d" default="` + r.pick("deny", "grant") + `" conflict="` + r.pick("deny", "grant") + `"/><schema id="unused" root="unused"/>`
	for i := range users {
		roles := slices.Compact(slices.Sorted(slices.Values([]string{role(), role(), role()}[:1+r.IntN(3)])))
		body += fmt.Sprintf(`<user id="u%d" roles="%s"><attribute name="letter" value="%s"/></user>`, i, strings.Join(roles, " "), r.pick("a", "b"))
	}
	for i := range 3 + r.IntN(8) {
		condition := r.pick("", "", "", `<condition operation="and"><predicate name="expr">subject.letter == "`+r.pick("a", "b")+`"</predicate></condition>`)
		body += fmt.Sprintf(`<policy id="p%d"><subject role="%s"/><object document="d" xpath="%s"/><operation name="read"/>`+
			`<permission type="%s" propagation_direction="%s" propagation_level="%s" strength="%s"/>%s</policy>`,
			i, role(), r.object(), r.pick("grant", "grant", "deny"), r.pick("down", "down", "up"), r.pick("0", "1", "unbounded", "unbounded"), r.pick("normal", "soft"), condition)
	}
	return body
}

var (
	withoutHidden = strings.NewReplacer("¦", "", "¬", "")
	withHidden    = strings.NewReplacer("¦", `<z xmlns:z="urn:z"/>`, "¬", ` z="1"`)
)

func tokensIn(text string) []string {
	return slices.Compact(slices.Sorted(slices.Values(publicationToken.FindAllString(text, -1))))
}

func TestDecryptingGivesThePrunedViewAndTheKeysOpenNoMore(t *testing.T) {
	const users = 4
	withSeveralGroups := 0
	for seed := range *encryptSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := &randomPublication{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
			e, doc := pep.New(publisherPolicies(t, r.policies(users))), withoutHidden.Replace(r.document())
			var out strings.Builder
			report, err := e.Encrypt(t.Context(), documentD, numberedRecipients(t, users), &out, strings.NewReader(doc))
			for user := range users {
				require.Equal(t, viewOfUser(t, e, user, doc) == "", slices.Contains(report.LeftOut, fmt.Sprint("u", user)))
			}
			if len(report.LeftOut) == users {
				require.ErrorIs(t, err, pep.ErrDenied)
				require.Empty(t, out.String())
				return
			}
			require.NoError(t, err)
			require.Empty(t, tokensIn(out.String()))
			requireViewsDecrypt(t, e, users, doc, out.String())

			parts, opened := splitEnvelope(t, out.String()), [][]byte(nil)
			for user := range users {
				secrets := parts.secrets(t, user)
				require.Equal(t, tokensIn(viewOfUser(t, e, user, doc)), tokensIn(strings.Join(parts.plaintexts(t, secrets), "")))
				opened = append(opened, secrets...)
			}
			require.NotContains(t, parts.plaintexts(t, opened), "", "a fragment is for nobody")
			requireLongestRunsAndOneKeyForEachGroup(t, parts)
			if strings.Contains(out.String(), ">g3<") {
				withSeveralGroups++
			}
		})
	}
	require.Greater(t, withSeveralGroups, *encryptSeeds/4, "the cases are too easy")
}

func requireLongestRunsAndOneKeyForEachGroup(t *testing.T, parts envelopeParts) {
	for i := 1; i < len(parts.Fragments); i++ {
		require.NotEqual(t, parts.Fragments[i-1].KeyName, parts.Fragments[i].KeyName)
	}
	holders, groups := map[string]string{}, map[string]bool{}
	for _, key := range parts.Keys {
		holders[key.Carried] += key.Recipient
	}
	for _, users := range holders {
		groups[users] = true
	}
	require.Len(t, groups, len(holders))
}

func TestNodesThatNobodyMayReadLeaveNoTrace(t *testing.T) {
	const users = 3
	compared := 0
	for seed := range *encryptSeeds {
		r := &randomPublication{Rand: rand.New(rand.NewPCG(uint64(seed), 2))}
		body := r.policies(users)
		for i := range 4 {
			body += readRule(fmt.Sprint("r", i), "deny", "//z | //@z")
		}
		e, template := pep.New(publisherPolicies(t, body)), r.document()
		plain, padded := withoutHidden.Replace(template), withHidden.Replace(template)
		views := func(doc string) string {
			return viewOfUser(t, e, 0, doc) + viewOfUser(t, e, 1, doc) + viewOfUser(t, e, 2, doc)
		}
		if views(plain) == "" || views(plain) != views(padded) {
			continue
		}
		compared++
		user := seed % users
		require.Equal(t, openedBy(t, user, encryptFor(t, e, users, plain)), openedBy(t, user, encryptFor(t, e, users, padded)), "seed %d", seed)
	}
	require.Greater(t, compared, *encryptSeeds/6)
}

func TestAPlaintextDoesNotShowWhereAForeignFragmentBelongs(t *testing.T) {
	e := pep.New(publisherPolicies(t, twoReaders+readRule("a", "grant", "/")+readRule("a", "deny", "//s | //@s")+readRule("b", "grant", "/")))
	var first []string
	for _, doc := range []string{
		`<r><p><q/></p><s/><n/></r>`,
		`<r><p><q/><s/></p><n/></r>`,
		`<r><p><q><s/><s/></q><s>text</s></p><s/><n/></r>`,
		`<r><p><q s="1"/></p><n/></r>`,
	} {
		parts := splitEnvelope(t, encryptFor(t, e, 2, doc))
		plaintexts := parts.plaintexts(t, parts.secrets(t, 0))
		if require.Len(t, plaintexts, 3); first == nil {
			first = plaintexts
		}
		require.Equal(t, first, plaintexts, doc)
	}
}

func TestTextJoinedAcrossAHiddenNodeHasNoSeam(t *testing.T) {
	e := pep.New(publisherPolicies(t, twoReaders+readRule("a", "grant", "/")+readRule("a", "deny", "//z")+readRule("b", "grant", "/r/text()[1]")))
	const doc = `<r>one <z/>two<z/> three</r>`
	published := encryptFor(t, e, 2, doc)
	requireViewsDecrypt(t, e, 2, doc, published)
	require.Contains(t, openedBy(t, 0, published), ">one two three<")
	require.NotContains(t, openedBy(t, 0, published), ">one <")
	require.NotContains(t, openedBy(t, 1, published), "two")
}

// samplePublisher has readers of everything, of all but some elements and attributes, and of little.
func samplePublisher(t require.TestingT) *pep.Enforcer {
	return pep.New(publisherPolicies(t, twoReaders+`<role name="c"/><user id="u2" roles="c"/><user id="u3" roles="b c"/>`+
		readRule("a", "grant", "/")+
		readRule("b", "grant", "/")+readRule("b", "deny", "/*/*//*[2] | //@*[2] | //comment()")+
		readRule("c", "grant", "//*[not(*)]/text() | //@*[1]")+readRule("c", "deny", "/*/*[1]")))
}

func TestEveryPublicDocumentSurvivesEncryption(t *testing.T) {
	e := samplePublisher(t)
	for _, sample := range testenv.Samples(t) {
		doc, err := os.ReadFile(sample.Document)
		require.NoError(t, err)
		requireViewsDecrypt(t, e, 4, string(doc), encryptFor(t, e, 4, string(doc)))
	}
}

func TestAnEncryptedDocumentCanBeEncryptedAgain(t *testing.T) {
	e := samplePublisher(t)
	inner := encryptFor(t, e, 4, `<r a="1" b="2"><p>one</p><p>two<i/><i/></p></r>`)
	requireViewsDecrypt(t, e, 4, inner, encryptFor(t, e, 4, inner))
	require.NoError(t, pep.Decrypt(t.Context(), recipientKey(t, 0), io.Discard, strings.NewReader(inner)))
}
