# Policy files: merging, spelling, and the mistakes that stop a load.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
document: <r><a>1</a><b>2</b></r>
cases:
  - name: files are merged
    rule: merging
    paper: '3'
    policies:
      - |
        <policies xmlns="urn:xxacf:policy:1">
          <role name="u"/>
          <schema id="s" root="r"/>
          <policy id="all"><subject role="u"/><object schema="s"/>
            <operation name="read"/><permission type="grant"/></policy>
        </policies>
      - |
        <policies xmlns="urn:xxacf:policy:1">
          <policy id="d"><subject role="u"/><object schema="s" xpath="/r/b"/>
            <operation name="read"/><permission type="deny"/></policy>
        </policies>
    view: <r><a>1</a></r>

  - name: a file may use what a later file declares
    rule: merging
    paper: '3'
    policies:
      - |
        <policies xmlns="urn:xxacf:policy:1">
          <policy id="d"><subject role="u"/><object schema="s" xpath="/r/b"/>
            <operation name="read"/><permission type="deny"/></policy>
        </policies>
      - |
        <policies xmlns="urn:xxacf:policy:1">
          <role name="u"/>
          <schema id="s" root="r"/>
          <policy id="all"><subject role="u"/><object schema="s"/>
            <operation name="read"/><permission type="grant"/></policy>
        </policies>
    view: <r><a>1</a></r>

  - name: the order of policies changes nothing
    rule: merging
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="/r/a | /r/b"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    decisions:
      /r/b: Deny by d
    view: <r><a>1</a></r>

  - name: files may state the same default
    rule: merging
    paper: '3'
    policies:
      - |
        <policies xmlns="urn:xxacf:policy:1" default="grant">
          <role name="u"/>
          <schema id="s" root="r"/>
          <policy id="d"><subject role="u"/><object schema="s" xpath="/r/b"/>
            <operation name="read"/><permission type="deny"/></policy>
        </policies>
      - |
        <policies xmlns="urn:xxacf:policy:1" default="grant">
          <role name="v"/>
        </policies>
    view: <r><a>1</a></r>

  - name: files may not disagree on default
    rule: merging
    paper: '3'
    policies:
      - |
        <policies xmlns="urn:xxacf:policy:1" default="grant">
          <role name="u"/>
          <schema id="s" root="r"/>
          <policy id="all"><subject role="u"/><object schema="s"/>
            <operation name="read"/><permission type="grant"/></policy>
        </policies>
      - |
        <policies xmlns="urn:xxacf:policy:1" default="deny">
          <role name="v"/>
        </policies>
    outcome: invalid-policies

  - name: files may not disagree on conflict
    rule: merging
    paper: '3'
    policies:
      - |
        <policies xmlns="urn:xxacf:policy:1" conflict="grant">
          <role name="u"/>
          <schema id="s" root="r"/>
          <policy id="all"><subject role="u"/><object schema="s"/>
            <operation name="read"/><permission type="grant"/></policy>
        </policies>
      - |
        <policies xmlns="urn:xxacf:policy:1" conflict="deny">
          <role name="v"/>
        </policies>
    outcome: invalid-policies

  - name: keywords match in any letter case
    rule: keywords
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1" default="Grant" conflict="DENY">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="GRANT" propagation_direction="UP" propagation_level="Unbounded" strength="Hard"/>
          <condition operation="AND"><predicate name="p"/></condition></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="/r/b"/>
          <operation name="read"/><permission type="Deny"/></policy>
      </policies>
    document: <r><a>1</a><b>2</b><c/></r>
    predicates: {p: true}
    decisions:
      /r: Permit by g
    view: <r><a>1</a><c/></r>

  - name: an unknown element stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <rule/>
      </policies>
    outcome: invalid-policies

  - name: an unknown attribute stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission colour="red" type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an unknown role stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="v"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an unknown parent role stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u" extends="v"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an unknown role of a user stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <user id="ana" roles="v"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an unknown schema stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="t"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an unknown prefix stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//h:a"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an unknown predicate stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/>
          <condition operation="and"><predicate name="no-such-predicate"/></condition></policy>
      </policies>
    outcome: invalid-policies

  - name: a duplicate id stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="deny"/></policy>
      </policies>
    outcome: invalid-policies

  - name: a role cycle stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u" extends="v"/><role name="v" extends="w"/><role name="w" extends="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: a role that extends itself stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u" extends="u"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: a bad XPath stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//a["/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: hard on a document stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object document="d"/>
          <operation name="read"/><permission type="grant" strength="hard"/></policy>
      </policies>
    outcome: invalid-policies

  - name: soft on a schema stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant" strength="soft"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an unknown permission type stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="allow"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an unknown direction stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant" propagation_direction="sideways"/></policy>
      </policies>
    outcome: invalid-policies

  - name: a negative level stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant" propagation_level="-1"/></policy>
      </policies>
    outcome: invalid-policies

  - name: a policy with no operation stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: an operator with no operand stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/>
          <condition operation="and"></condition></policy>
      </policies>
    outcome: invalid-policies

  - name: not with two operands stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/>
          <condition operation="not"><predicate name="p"/><predicate name="p"/></condition></policy>
      </policies>
    predicates: {p: true}
    outcome: invalid-policies

  - name: an unknown operator stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/>
          <condition operation="implies"><predicate name="p"/><predicate name="p"/></condition></policy>
      </policies>
    predicates: {p: true}
    outcome: invalid-policies

  - name: a duplicate id in another file stops the load
    rule: load-errors
    paper: '3'
    policies:
      - |
        <policies xmlns="urn:xxacf:policy:1">
          <role name="u"/>
          <schema id="s" root="r"/>
          <policy id="all"><subject role="u"/><object schema="s"/>
            <operation name="read"/><permission type="grant"/></policy>
        </policies>
      - |
        <policies xmlns="urn:xxacf:policy:1">
          <policy id="all"><subject role="u"/><object schema="s"/>
            <operation name="read"/><permission type="deny"/></policy>
        </policies>
    outcome: invalid-policies

  - name: a mistake in a policy that is no candidate stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><role name="v"/>
        <schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="v"/><object schema="s" xpath="//a["/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies

  - name: all mistakes are reported with their places
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <policy id="g"><subject role="v"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="h"><subject role="u"/><object schema="s" xpath="//a["/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:4:', 'policies.xml:6:']

  - name: a document that is tied to an unknown schema stops the load
    rule: load-errors
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/>
        <schema id="s" root="r"/>
        <document id="d" schema="none"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    roles: ["u"]
    document: "<r/>"
    outcome: "invalid-policies"
