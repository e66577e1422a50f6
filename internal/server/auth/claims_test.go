package auth

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnIDTokenIsRefused(t *testing.T) {
	key := newKey()
	v := must(withKeys(t, publicPEM(key), Config{}))
	for _, other := range []claims{
		{"typ": "ID"}, {"token_use": "id"}, {"typ": "id"}, {"typ": "Refresh"}, {"typ": "Offline"}, {"typ": "Logout"}, {"token_type": "refresh"},
		{"typ": []string{"ID"}}, {"typ": "Bearer", "token_use": "ID"}, {"events": claims{logoutEvent: claims{}}},
	} {
		_, err := v.Verify(t.Context(), sign("EdDSA", key, other))
		assert.ErrorContains(t, err, "not an access token", other)
	}
	_, err := v.Verify(t.Context(), sign("EdDSA", key, claims{"typ": "Bearer", "token_use": "access"}))
	assert.NoError(t, err)
}

func TestTheAccessTypeCanBeDemanded(t *testing.T) {
	key := newKey()
	v := must(withKeys(t, publicPEM(key), Config{RequireAccessType: true}))
	for member, accepted := range map[string]bool{`"typ":"at+jwt"`: true, `"typ":"application/AT+JWT"`: true, `"typ":"JWT"`: false, `"kid":"k"`: false} {
		_, err := v.Verify(t.Context(), signWithHeader(`{"alg":"EdDSA",`+member+`}`, key, nil))
		assert.Equal(t, accepted, err == nil, member)
	}
}

func TestClientIDStandsOnlyForAMissingAudience(t *testing.T) {
	key := newKey()
	plain, lenient := must(withKeys(t, publicPEM(key), Config{})), must(withKeys(t, publicPEM(key), Config{ClientIDAsAudience: true}))
	token := sign("EdDSA", key, claims{"aud": nil, "client_id": "app"})
	assert.False(t, acceptsLater(t, plain, token))
	assert.True(t, acceptsLater(t, lenient, token))
	for _, bad := range []claims{
		{"aud": "other", "client_id": "app"}, {"aud": []string{}, "client_id": "app"}, {"aud": nil, "client_id": "other"},
		{"aud": nil, "client_id": []string{"app"}}, {"aud": nil},
	} {
		assert.False(t, acceptsLater(t, lenient, sign("EdDSA", key, bad)), bad)
	}
}

func TestAClaimOfAnotherShapeIsRefused(t *testing.T) {
	key := newKey()
	v := must(withKeys(t, publicPEM(key), Config{RolesClaim: "realm.app.roles", Attributes: map[string]string{"ward": "org.ward", "teams": "groups"}}))
	long := json.RawMessage("123456789012345678901234567890")
	for _, bad := range []struct {
		want   string
		claims claims
	}{
		{"not an object", claims{"realm": `{"app":{"roles":["temp"]}}`}},
		{"not an object", claims{"realm": claims{"app": []claims{{"roles": []string{"temp"}}}}}},
		{"not an object", claims{"org": []claims{{"ward": 3}}}},
		{"two values", claims{"realm.app.roles": []string{"boss"}, "realm": claims{"app": claims{"roles": []string{"temp"}}}}},
		{"another source", claims{"_claim_names": claims{"realm": "src1"}}},
		{"another source", claims{"_claim_names": claims{"groups": "src1"}}},
		{"another source", claims{"hasgroups": true}},
		{"list of strings", claims{"realm.app.roles": long}},
		{"list of strings", claims{"realm.app.roles": []any{long}}},
		{"names no user", claims{"sub": json.RawMessage(`"ana\ud800"`)}},
		{"", claims{"nbf": 1e19}},
	} {
		_, err := v.Verify(t.Context(), sign("EdDSA", key, bad.claims))
		assert.ErrorContains(t, err, bad.want, bad.claims)
	}
	identity := must(v.Verify(t.Context(), sign("EdDSA", key, claims{"realm": claims{}, "realm.app": claims{"roles": "temp"}, "org": claims{"ward": long}})))
	assert.Equal(t, []string{"temp"}, identity.Roles)
	assert.Equal(t, claims{"subject.ward": string(long)}, identity.Attributes)

	_, err := must(withKeys(t, publicPEM(key), Config{UserClaim: "uid"})).Verify(t.Context(), sign("EdDSA", key, claims{"uid": long}))
	assert.ErrorContains(t, err, "names no user")
}

func TestRolesJoinedInAStringAreRefused(t *testing.T) {
	key := newKey()
	v := must(withKeys(t, publicPEM(key), Config{})).WithDeclaredRoles(func() []string { return []string{"temp", "temp,ward"} })
	for roles, accepted := range map[string]bool{
		"nurse temp": false, "nurse,temp": false, `["temp"]`: false, "temp ": false, "temp": true, "Domain Users": true, "temp,ward": true,
	} {
		assert.Equal(t, accepted, acceptsLater(t, v, sign("EdDSA", key, claims{"roles": roles})), roles)
	}
}

func TestAnAttributeClaimMustHaveAnEffect(t *testing.T) {
	for _, attributes := range []map[string]string{{"roles": "groups"}, {"subject.id": "email"}, {"ward": ""}, {"ward": "a", "subject.ward": "b"}} {
		_, err := withKeys(t, publicPEM(newKey()), Config{Attributes: attributes})
		assert.ErrorContains(t, err, "subject.", attributes)
	}
}
