# Separation of duties. Each role reads the element that is named after it.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
document: <r><staff/><submit/><approve/><manage/><audit/></r>
policies: |
  <policies xmlns="urn:xxacf:policy:1">
    <role name="staff"/><role name="submitter" extends="staff"/><role name="approver"/><role name="auditor"/>
    <role name="manager" extends="approver"/><role name="temp"/><role name="payer"/><schema id="s" root="r"/>
    <user id="ana" roles="submitter approver"/><user id="ben" roles="submitter"/>
    <separation id="four-eyes" kind="dynamic" roles="submitter approver"/>
    <policy id="staff"><subject role="staff"/><object schema="s" xpath="//staff"/>
      <operation name="read"/><operation name="delete"/><permission type="grant"/></policy>
    <policy id="submitter"><subject role="submitter"/><object schema="s" xpath="//submit"/>
      <operation name="read"/><operation name="delete"/><permission type="grant"/></policy>
    <policy id="approver"><subject role="approver"/><object schema="s" xpath="//approve"/>
      <operation name="read"/><operation name="delete"/><permission type="grant"/></policy>
    <policy id="manager"><subject role="manager"/><object schema="s" xpath="//manage"/>
      <operation name="read"/><operation name="delete"/><permission type="grant"/></policy>
    <policy id="auditor"><subject role="auditor"/><object schema="s" xpath="//audit"/>
      <operation name="read"/><operation name="delete"/><permission type="grant"/></policy>
    <policy id="temp"><subject role="temp"/><object schema="s" xpath="//approve"/>
      <operation name="read"/><permission type="deny" strength="hard"/></policy>
  </policies>
cases:
  - name: one of the roles needs no activation
    rule: separation
    paper: '5.1'
    roles: [submitter, auditor]
    view: <r><staff/><submit/><audit/></r>

  - name: two of the roles are denied, naming the separation
    rule: separation
    paper: '5.1'
    roles: [submitter, approver]
    outcome: denied
    mentions: four-eyes

  - name: an inherited role counts
    rule: separation
    paper: '5.1'
    roles: [submitter, manager]
    outcome: denied
    mentions: four-eyes

  - name: a role that is held twice counts once
    rule: separation
    paper: '5.1'
    roles: [approver, manager]
    view: <r><approve/><manage/></r>

  - name: the user's roles count with the request's
    rule: separation
    paper: '5.1'
    user: ben
    roles: [approver]
    outcome: denied
    mentions: four-eyes

  - name: a write is denied too
    rule: separation
    paper: '5.1'
    delete: //submit
    roles: [submitter, approver]
    outcome: denied
    mentions: four-eyes

  - name: a static separation denies a request
    rule: separation
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="submitter" extends="staff"/><role name="approver"/><role name="auditor"/>
        <role name="manager" extends="approver"/><role name="temp"/><role name="payer"/><schema id="s" root="r"/>
        <separation id="four-eyes" kind="static" roles="submitter approver"/>
        <policy id="submitter"><subject role="submitter"/><object schema="s" xpath="//submit"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="approver"><subject role="approver"/><object schema="s" xpath="//approve"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [submitter, approver]
    outcome: denied
    mentions: four-eyes

  - name: max allows so many roles
    rule: separation
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="submitter" extends="staff"/><role name="approver"/><role name="auditor"/>
        <role name="manager" extends="approver"/><role name="temp"/><role name="payer"/><schema id="s" root="r"/>
        <separation id="two-of-three" kind="dynamic" roles="submitter approver auditor" max="2"/>
        <policy id="submitter"><subject role="submitter"/><object schema="s" xpath="//submit"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="approver"><subject role="approver"/><object schema="s" xpath="//approve"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [submitter, approver]
    view: <r><submit/><approve/></r>

  - name: one more than max is denied
    rule: separation
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="submitter" extends="staff"/><role name="approver"/><role name="auditor"/>
        <role name="manager" extends="approver"/><role name="temp"/><role name="payer"/><schema id="s" root="r"/>
        <separation id="two-of-three" kind="dynamic" roles="submitter approver auditor" max="2"/>
        <policy id="submitter"><subject role="submitter"/><object schema="s" xpath="//submit"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="approver"><subject role="approver"/><object schema="s" xpath="//approve"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [submitter, approver, auditor]
    outcome: denied
    mentions: two-of-three

  - name: every separation counts
    rule: separation
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="submitter" extends="staff"/><role name="approver"/><role name="auditor"/>
        <role name="manager" extends="approver"/><role name="temp"/><role name="payer"/><schema id="s" root="r"/>
        <separation id="four-eyes" kind="dynamic" roles="submitter approver"/>
        <separation id="pay-apart" kind="dynamic" roles="approver payer"/>
        <policy id="submitter"><subject role="submitter"/><object schema="s" xpath="//submit"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="approver"><subject role="approver"/><object schema="s" xpath="//approve"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [approver, payer]
    outcome: denied
    mentions: pay-apart

  - name: activating one role leaves the other out
    rule: activation
    paper: '5.1'
    roles: [submitter, approver]
    activate: [submitter]
    view: <r><staff/><submit/></r>

  - name: a user's role can be activated
    rule: activation
    paper: '5.1'
    user: ana
    activate: [submitter]
    view: <r><staff/><submit/></r>

  - name: a role that extends the other is left out too
    rule: activation
    paper: '5.1'
    roles: [submitter, manager]
    activate: [submitter]
    view: <r><staff/><submit/></r>

  - name: what a left-out role extends stays held
    rule: activation
    paper: '5.1'
    roles: [submitter, approver]
    activate: [approver]
    view: <r><staff/><approve/></r>

  - name: a role that extends the active one stays
    rule: activation
    paper: '5.1'
    roles: [submitter, manager]
    activate: [approver]
    view: <r><staff/><approve/><manage/></r>

  - name: activating a role acts in the role that it extends
    rule: activation
    paper: '5.1'
    roles: [submitter, manager]
    activate: [manager]
    view: <r><staff/><approve/><manage/></r>

  - name: a role outside the separation stays
    rule: activation
    paper: '5.1'
    roles: [submitter, approver, auditor]
    activate: [submitter]
    view: <r><staff/><submit/><audit/></r>

  - name: nobody sheds a deny by activating less
    rule: activation
    paper: '5.1'
    roles: [submitter, approver, temp]
    activate: [approver]
    view: <r><staff/></r>

  - name: activating a role outside the separation leaves nothing out
    rule: activation
    paper: '5.1'
    roles: [submitter, approver, auditor]
    activate: [auditor]
    outcome: denied
    mentions: four-eyes

  - name: activating both roles is denied
    rule: activation
    paper: '5.1'
    roles: [submitter, approver]
    activate: [submitter, approver]
    outcome: denied
    mentions: four-eyes

  - name: activating gives no role
    rule: activation
    paper: '5.1'
    roles: [auditor]
    activate: [approver]
    view: <r><audit/></r>

  - name: activating a role that is not held leaves nothing out
    rule: activation
    paper: '5.1'
    roles: [submitter]
    activate: [approver]
    view: <r><staff/><submit/></r>

  - name: as many roles as max can be activated
    rule: activation
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="submitter" extends="staff"/><role name="approver"/><role name="auditor"/>
        <role name="manager" extends="approver"/><role name="temp"/><role name="payer"/><schema id="s" root="r"/>
        <separation id="two-of-three" kind="dynamic" roles="submitter approver auditor" max="2"/>
        <policy id="submitter"><subject role="submitter"/><object schema="s" xpath="//submit"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="approver"><subject role="approver"/><object schema="s" xpath="//approve"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="auditor"><subject role="auditor"/><object schema="s" xpath="//audit"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [submitter, approver, auditor]
    activate: [submitter, auditor]
    view: <r><submit/><audit/></r>

  - name: activating does not lift a static separation
    rule: activation
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="submitter" extends="staff"/><role name="approver"/><role name="auditor"/>
        <role name="manager" extends="approver"/><role name="temp"/><role name="payer"/><schema id="s" root="r"/>
        <separation id="four-eyes" kind="static" roles="submitter approver"/>
        <policy id="submitter"><subject role="submitter"/><object schema="s" xpath="//submit"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="approver"><subject role="approver"/><object schema="s" xpath="//approve"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [submitter, approver]
    activate: [submitter]
    outcome: denied
    mentions: four-eyes

  - name: a static separation counts the roles that a dynamic one leaves out
    rule: activation
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="submitter" extends="staff"/><role name="approver"/><role name="auditor"/>
        <role name="manager" extends="approver"/><role name="temp"/><role name="payer"/><schema id="s" root="r"/>
        <separation id="four-eyes" kind="dynamic" roles="submitter approver"/>
        <separation id="pay-apart" kind="static" roles="approver payer"/>
        <policy id="submitter"><subject role="submitter"/><object schema="s" xpath="//submit"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="approver"><subject role="approver"/><object schema="s" xpath="//approve"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [submitter, approver, payer]
    activate: [submitter]
    outcome: denied
    mentions: pay-apart

  - name: a user who holds too many roles of a static separation stops the load
    rule: separation-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="a"/><role name="b"/><schema id="s" root="r"/>
        <separation id="apart" kind="static" roles="a b"/>
        <user id="ana" roles="a b"/>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: a user's inherited roles count at the load
    rule: separation-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="a"/><role name="b"/><schema id="s" root="r"/>
        <separation id="apart" kind="static" roles="a b"/>
        <role name="c" extends="b"/><user id="ana" roles="a c"/>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: such a user loads under a dynamic separation
    rule: separation-loading
    paper: '3'
    roles: [auditor]
    view: <r><audit/></r>

  - name: a role that alone holds too many stops the load under a static separation
    rule: separation-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="a"/><role name="b"/><schema id="s" root="r"/>
        <separation id="apart" kind="static" roles="a b"/>
        <role name="c" extends="a b"/>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: a role that alone holds too many stops the load under a dynamic separation
    rule: separation-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="a"/><role name="b"/><schema id="s" root="r"/>
        <separation id="apart" kind="dynamic" roles="a b"/>
        <role name="c" extends="b"/><role name="d" extends="a c"/>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: an unknown role in a separation stops the load
    rule: separation-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="a"/><role name="b"/><schema id="s" root="r"/>
        <separation id="apart" kind="static" roles="a c"/>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: an unknown kind of separation stops the load
    rule: separation-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="a"/><role name="b"/><schema id="s" root="r"/>
        <separation id="apart" kind="sometimes" roles="a b"/>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: two separations with one id stop the load
    rule: separation-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="a"/><role name="b"/><schema id="s" root="r"/>
        <separation id="apart" kind="static" roles="a b"/>
        <separation id="apart" kind="dynamic" roles="a b"/>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']
