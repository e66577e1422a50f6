# Policies for one user.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
document: <r><a/><b/><c/><e/></r>
document_id: d
policies: |
  <policies xmlns="urn:xxacf:policy:1">
    <role name="u"/><schema id="s" root="r"/>
    <policy id="share"><subject user="ana"/><object document="d" xpath="//a | //b | //c"/>
      <operation name="read"/><permission type="grant"/></policy>
    <policy id="as-u"><subject role="u" user="ben"/><object schema="s" xpath="//e"/>
      <operation name="read"/><permission type="grant"/></policy>
    <policy id="hard"><subject role="u"/><object schema="s" xpath="//b"/>
      <operation name="read"/><permission type="deny" strength="hard"/></policy>
    <policy id="normal"><subject role="u"/><object schema="s" xpath="//c"/>
      <operation name="read"/><permission type="deny"/></policy>
  </policies>
cases:
  - name: a user needs no role and no declaration
    rule: user-subject
    paper: '5.1'
    user: ana
    view: <r><a/><b/><c/></r>

  - name: another user gets nothing
    rule: user-subject
    paper: '5.1'
    user: cy
    outcome: denied

  - name: a request with no user gets nothing, and nothing is undecided
    rule: user-subject
    paper: '5.1'
    roles: [u]
    outcome: denied

  - name: priorities decide between the marks of a user and of their role
    rule: user-subject
    paper: '5.1'
    user: ana
    roles: [u]
    view: <r><a/><c/></r>

  - name: a user with a role gets the policy in that role
    rule: user-subject
    paper: '5.1'
    user: ben
    roles: [u]
    view: <r><e/></r>

  - name: a user with a role gets nothing without the role
    rule: user-subject
    paper: '5.1'
    user: ben
    outcome: denied
