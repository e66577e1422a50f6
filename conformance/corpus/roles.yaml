# Which roles a subject holds, and how the most specific one wins.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
document: <r><a>1</a><b>2</b></r>
cases:
  - name: a policy for a role that is not held does nothing
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [nurse]
    decisions:
      /r/a: Permit by ga
      /r/b: NotApplicable
    view: <r><a>1</a></r>

  - name: a role inherits through several levels
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="staff"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [head]
    decisions:
      /r/a: Permit by g
    view: <r><a>1</a></r>

  - name: a parent does not inherit from its child
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [staff]
    decisions:
      //*: NotApplicable
    outcome: denied

  - name: a role does not inherit from its sibling
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [clerk]
    decisions:
      //*: NotApplicable
    outcome: denied

  - name: a user entry gives its roles
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <user id="ana" roles="nurse"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    user: ana
    roles: []
    view: <r><a>1</a></r>

  - name: the roles of the request and of the user add up
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <user id="ana" roles="nurse"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    user: ana
    roles: [guest]
    view: <r><a>1</a><b>2</b></r>

  - name: an undeclared user has the roles of the request
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <user id="ana" roles="nurse"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    user: zed
    roles: [guest]
    view: <r><b>2</b></r>

  - name: an undeclared role counts for nothing
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [nurse, pilot]
    view: <r><a>1</a></r>

  - name: role names are exact
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [Nurse, guest]
    view: <r><b>2</b></r>

  - name: user ids are exact
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <user id="ana" roles="nurse"/>
        <policy id="ga"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    user: Ana
    roles: [guest]
    view: <r><b>2</b></r>

  - name: a subject with no role gets the default
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1" default="grant">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="d"><subject role="staff"/><object schema="s"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    roles: []
    decisions:
      //*: NotApplicable
    view: <r><a>1</a><b>2</b></r>

  - name: a role inherits from each role that it extends
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="p"/><role name="q"/><role name="u" extends="p q"/>
        <schema id="s" root="r"/>
        <policy id="ga"><subject role="p"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="gb"><subject role="q"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    view: <r><a>1</a><b>2</b></r>

  - name: a child's soft grant beats its parent's hard deny
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
      </policies>
    roles: [nurse]
    decisions:
      /r/a: Permit by soft
      /r/b: Deny by hard
    view: <r><a>1</a></r>

  - name: a child's soft deny beats its parent's hard grant
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1" conflict="grant">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="grant" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="deny" strength="soft"/></policy>
      </policies>
    roles: [nurse]
    decisions:
      /r/a: Deny by soft
      /r/b: Permit by hard
    view: <r><b>2</b></r>

  - name: the search stops at the first ancestor with a mark
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
      </policies>
    roles: [head]
    decisions:
      /r/a: Permit by soft
    view: <r><a>1</a></r>

  - name: a child's distant mark beats its parent's near one
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="near"><subject role="staff"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="far"><subject role="nurse"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [nurse]
    decisions:
      /r/a: Permit by far
    view: <r><a>1</a><b>2</b></r>

  - name: a second role with no mark brings the parent back
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
      </policies>
    roles: [nurse, clerk]
    decisions:
      /r/a: Deny by hard
    outcome: denied

  - name: a second role with a mark keeps the parent out
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
        <policy id="clerks"><subject role="clerk"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [nurse, clerk]
    decisions:
      /r/a: Permit by clerks
    view: <r><a>1</a></r>

  - name: an unrelated role with no mark changes nothing
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
      </policies>
    roles: [guest, nurse]
    decisions:
      /r/a: Permit by soft
    view: <r><a>1</a></r>

  - name: marks of unrelated roles are pooled by priority
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="nurse"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="weak"><subject role="guest"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="deny" strength="soft"/></policy>
        <policy id="strong"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="deny" strength="hard"/></policy>
      </policies>
    roles: [nurse, guest]
    decisions:
      /r/a: Permit by g
      /r/b: Deny by strong
    view: <r><a>1</a></r>

  - name: marks of unrelated roles are pooled by distance
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1" conflict="grant">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="far"><subject role="nurse"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="near"><subject role="guest"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    roles: [nurse, guest]
    decisions:
      /r/b: Deny by near
    view: <r><a>1</a></r>

  - name: marks of two parents are pooled
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="p"/><role name="q"/><role name="u" extends="p q"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="p"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="q"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    decisions:
      /r/a: Permit by g
      /r/b: Deny by d
    view: <r><a>1</a></r>

  - name: each branch is searched to its own depth
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="top"/><role name="p"/><role name="q" extends="top"/><role name="u" extends="p q"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="p"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="top"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="deny" strength="hard"/></policy>
      </policies>
    decisions:
      /r/b: Deny by d
    view: <r><a>1</a></r>

  - name: in a diamond the unmarked side reaches the top
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="top"/><role name="p" extends="top"/><role name="q" extends="top"/><role name="u" extends="p q"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="p"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="h"><subject role="q"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="top"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" strength="hard"/></policy>
      </policies>
    decisions:
      /r/a: Permit by g, h
      /r/b: Deny by d
    view: <r><a>1</a></r>

  - name: a child's dropped policy does not shield it
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="read"/><permission type="grant"/>
          <condition operation="and"><predicate name="never"/></condition></policy>
        <policy id="h"><subject role="nurse"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="staff"/><object schema="s"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    roles: [nurse]
    predicates: {never: false}
    decisions:
      /r/a: Deny by d
    view: <r><b>2</b></r>

  - name: a child's policy for another operation does not shield it
    rule: specific-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="nurse"/><object schema="s" xpath="/r/a"/>
          <operation name="delete"/><permission type="grant"/></policy>
        <policy id="h"><subject role="nurse"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="staff"/><object schema="s"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    roles: [nurse]
    decisions:
      /r/a: Deny by d
    view: <r><b>2</b></r>

  - name: an assigned parent of an assigned role is left out
    rule: redundant-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
      </policies>
    roles: [staff, nurse]
    decisions:
      /r/a: Permit by soft
    view: <r><a>1</a></r>

  - name: an assigned grandparent is left out too
    rule: redundant-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
      </policies>
    roles: [head, staff]
    decisions:
      /r/a: Permit by soft
    view: <r><a>1</a></r>

  - name: a parent from the user entry is left out too
    rule: redundant-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <user id="ana" roles="staff"/>
        <policy id="hard"><subject role="staff"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="deny" propagation_level="0" strength="hard"/></policy>
        <policy id="soft"><subject role="nurse"/><object document="d" xpath="/r/a"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
      </policies>
    user: ana
    roles: [nurse]
    decisions:
      /r/a: Permit by soft
    view: <r><a>1</a></r>

  - name: a role that is left out still counts as a parent
    rule: redundant-role
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="staff"/><role name="nurse" extends="staff"/><role name="head" extends="nurse"/><role name="clerk" extends="staff"/><role name="guest"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="staff"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: [staff, nurse]
    decisions:
      /r/b: Permit by g
    view: <r><b>2</b></r>

  - name: the caller is told of a role that is not declared
    rule: held-roles
    paper: '5.1'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: ["tmep"]
    document: "<r/>"
    outcome: "denied"
    mentions: "tmep"
