# Masks and unmasks are resolved among themselves, and allow nothing.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
document: <r><a><b>1234</b></a></r>
cases:
  - name: a masked node is permitted with the obligation mask
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    decisions:
      //b/text(): Masked
    sees: /
    masked: //b
    view: <r><a><b>***</b></a></r>

  - name: a mask shows no denied node
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    hidden: //a
    view: <r/>

  - name: an unmask shows no denied node
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="um"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    hidden: //a
    view: <r/>

  - name: neither a mask nor an unmask is a grant
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
        <policy id="um"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    outcome: denied

  - name: a node with no mask mark is unmasked although the default is deny
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1" default="deny">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//c"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    sees: /
    view: <r><a><b>1234</b></a></r>

  - name: a node that only the default allows is masked too
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1" default="grant">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    decisions:
      //b/text(): Masked
    view: <r><a><b>***</b></a></r>

  - name: a stronger and nearer grant lifts no mask
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b/text()"/>
          <operation name="read"/><permission type="grant" strength="hard"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    view: <r><a><b>***</b></a></r>

  - name: a mask plays no part in another operation
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><operation name="sign"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    may:
      sign: /

  - name: a role's unmask beats the hard mask of its parent
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <role name="p" extends="u"/><role name="q" extends="u"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask" strength="hard"/><mask name="constant"/></policy>
        <policy id="um"><subject role="p"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    roles: [p]
    view: <r><a><b>1234</b></a></r>

  - name: a second role brings the parent's mask back
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <role name="p" extends="u"/><role name="q" extends="u"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask" strength="hard"/><mask name="constant"/></policy>
        <policy id="um"><subject role="p"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    roles: [p, q]
    view: <r><a><b>***</b></a></r>

  - name: a role's grant does not silence the mask of its parent
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <role name="p" extends="u"/><role name="q" extends="u"/>
        <policy id="g"><subject role="p"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    roles: [p]
    view: <r><a><b>***</b></a></r>

  - name: a role's unmask does not silence the deny of its parent
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <role name="p" extends="u"/><role name="q" extends="u"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="um"><subject role="p"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    roles: [p]
    view: <r><a/></r>

  - name: a mask of a better priority beats a nearer unmask
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="/r"/>
          <operation name="read"/><permission type="mask" strength="hard"/><mask name="constant"/></policy>
        <policy id="um"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    view: <r><a><b>***</b></a></r>

  - name: an unmask of a better priority beats a nearer mask
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
        <policy id="um"><subject role="u"/><object document="d" xpath="/r"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    view: <r><a><b>1234</b></a></r>

  - name: a nearer unmask beats a mask
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
        <policy id="um"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    view: <r><a><b>1234</b></a></r>

  - name: a nearer mask beats another mask
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
        <policy id="near"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
      </policies>
    view: <r><a><b>**34</b></a></r>

  - name: a mask wins a tie as a deny does
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
        <policy id="um"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    view: <r><a><b>***</b></a></r>

  - name: an unmask wins a tie where conflict is grant
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1" conflict="grant">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
        <policy id="um"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/></policy>
      </policies>
    view: <r><a><b>1234</b></a></r>

  - name: a mask reaches as far as its level
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask" propagation_level="0"/><mask name="constant"/></policy>
      </policies>
    document: <r><a k="1">2<b>3</b></a></r>
    view: <r><a k="***">***<b>3</b></a></r>

  - name: a false condition drops a mask
    rule: mask-layer
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/>
          <condition operation="and"><predicate name="x"/></condition></policy>
      </policies>
    predicates:
      x: 'false'
    view: <r><a><b>1234</b></a></r>

  - name: final masks that differ withhold the value
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
        <policy id="n"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
      </policies>
    hidden: //b/text()
    view: <r><a><b/></a></r>
    withheld: 1

  - name: masks differ if their parameters do
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
        <policy id="n"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="1"/></mask></policy>
      </policies>
    view: <r><a><b/></a></r>

  - name: the same mask twice is one mask
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
        <policy id="n"><subject role="u"/><object schema="s" xpath="//a/b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask></policy>
      </policies>
    view: <r><a><b>**34</b></a></r>
    withheld: 0

  - name: an undecided mask withholds the value
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/>
          <condition operation="and"><predicate name="x"/></condition></policy>
      </policies>
    predicates:
      x: undecided
    undecided: [m]
    hidden: //b/text()
    view: <r><a><b/></a></r>

  - name: an undecided unmask withholds the value
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
        <policy id="um"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/>
          <condition operation="and"><predicate name="x"/></condition></policy>
      </policies>
    predicates:
      x: undecided
    undecided: [um]
    view: <r><a><b/></a></r>

  - name: an undecided mask that would lose changes nothing
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//a"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="2"/></mask>
          <condition operation="and"><predicate name="x"/></condition></policy>
        <policy id="near"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
      </policies>
    predicates:
      x: undecided
    undecided: [m]
    view: <r><a><b>***</b></a></r>

  - name: an undecided unmask with no mask changes nothing
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="um"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/>
          <condition operation="and"><predicate name="x"/></condition></policy>
      </policies>
    predicates:
      x: undecided
    undecided: [um]
    view: <r><a><b>1234</b></a></r>

  - name: a value on which its mask fails is withheld
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="generalize"><parameter name="step" value="10"/></mask></policy>
      </policies>
    document: <r><b k="old">17</b><b k="25">young</b></r>
    view: <r><b>10</b><b k="20"/></r>
    withheld: 2
    never: [young]

  - name: a withheld value keeps no bare tag
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b/text()"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="generalize"><parameter name="step" value="10"/></mask></policy>
      </policies>
    document: <r><b>17</b><b>old</b></r>
    view: <r><b>10</b></r>

  - name: a refused value is not counted as withheld
    rule: mask-withheld
    paper: '5.3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="d"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="deny"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="generalize"><parameter name="step" value="10"/></mask></policy>
      </policies>
    document: <r><b>old</b></r>
    view: <r/>
    withheld: 0

  - name: a mask policy needs a mask
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: an unmask takes no mask
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="unmask"/><mask name="constant"/></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: a deny takes no mask
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="deny"/><mask name="constant"/></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: a mask is for read alone
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><operation name="replace"/><permission type="mask"/>
          <mask name="constant"/></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: an unknown mask stops the load
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/><mask name="blur"/></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:4:']

  - name: an unknown parameter stops the load
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="middle" value="1"/></mask></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: a parameter that is no number stops the load
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="partial"><parameter name="right" value="few"/></mask></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: a bad pattern stops the load
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="replace"><parameter name="pattern" value="("/><parameter name="replacement" value="x"/></mask></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: a missing key stops the load
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="hash"><parameter name="key" value="study"/></mask></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']
    mask_keys:
      other: '0123456789abcdef0123456789abcdef'
    never: ['0123456789abcdef0123456789abcdef']

  - name: a key of 31 bytes stops the load
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="mask"/>
          <mask name="hash"><parameter name="key" value="study"/></mask></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']
    mask_keys:
      study: '0123456789abcdef0123456789abcde'
    never: ['0123456789abcdef0123456789abcde']

  - name: a grant follows no references
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="g"><subject role="u"/><object schema="s" xpath="//b"><follow/></object>
          <operation name="read"/><permission type="grant"/></policy>
      </policies>
    outcome: invalid-policies
    mentions: ['policies.xml:']

  - name: the type of a mask matches in any letter case
    rule: mask-loading
    paper: '3'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//b"/>
          <operation name="read"/><permission type="MASK"/><mask name="constant"/></policy>
      </policies>
    view: <r><a><b>***</b></a></r>
