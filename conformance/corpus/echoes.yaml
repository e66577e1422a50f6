# A value under a mask with everywhere is replaced wherever else it stands.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
policies: |
  <policies xmlns="urn:xxacf:policy:1">
    <role name="u"/><schema id="s" root="r"/>
    <policy id="all"><subject role="u"/><object schema="s"/>
      <operation name="read"/><permission type="grant"/></policy>
    <policy id="d"><subject role="u"/><object schema="s" xpath="//h"/>
      <operation name="read"/><permission type="deny"/></policy>
    <policy id="name"><subject role="u"/><object schema="s" xpath="//name"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="constant" everywhere="true"><parameter name="value" value="NAME"/></mask></policy>
    <policy id="town"><subject role="u"/><object schema="s" xpath="//town"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="constant" everywhere="true"><parameter name="value" value="TOWN"/></mask></policy>
    <policy id="age"><subject role="u"/><object schema="s" xpath="//age"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="generalize" everywhere="true"><parameter name="step" value="10"/></mask></policy>
    <policy id="here"><subject role="u"/><object schema="s" xpath="//here"/>
      <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
    <policy id="digits"><subject role="u"/><object schema="s" xpath="//digits"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="replace"><parameter name="pattern" value="[0-9]"/><parameter name="replacement" value="N"/></mask></policy>
    <policy id="um"><subject role="u"/><object schema="s" xpath="//open"/>
      <operation name="read"/><permission type="unmask"/></policy>
  </policies>
cases:
  - name: an echo goes from attributes, text, comments and processing instructions
    rule: echoes
    paper: '5.4'
    document: <r k="for Ann">Ask Ann.<name>Ann</name><!--Ann, Ann--><?pi see Ann?></r>
    view: <r k="for NAME">Ask NAME.<name>NAME</name><!--NAME, NAME--><?pi see NAME?></r>

  - name: an attribute's value has echoes too
    rule: echoes
    paper: '5.4'
    document: <r><name v="Ann"/>Ann</r>
    view: <r><name v="NAME"/>NAME</r>

  - name: a refused value has echoes too
    rule: echoes
    paper: '5.4'
    document: <r><h><name>Ann</name></h>Ask Ann.</r>
    view: <r>Ask NAME.</r>

  - name: a mask without everywhere leaves echoes
    rule: echoes
    paper: '5.4'
    document: <r><here>Ann</here>Ask Ann.</r>
    view: <r><here>***</here>Ask Ann.</r>

  - name: a value of two characters has no echoes
    rule: echoes
    paper: '5.4'
    document: <r><name>Zë</name><name>Lee</name>Zë Lee</r>
    view: <r><name>NAME</name><name>NAME</name>Zë NAME</r>

  - name: an echo is whole words
    rule: echoes
    paper: '5.4'
    document: <r><name>Ann</name>Anna, Joann, Ann2, Annë, (Ann's)</r>
    view: <r><name>NAME</name>Anna, Joann, Ann2, Annë, (NAME's)</r>

  - name: letter case does not matter
    rule: echoes
    paper: '5.4'
    document: <r><name>Zoë</name>ZOË zoë</r>
    view: <r><name>NAME</name>NAME NAME</r>

  - name: runs of white space do not matter
    rule: echoes
    paper: '5.4'
    document: "<r><name>Ann  Lee</name>Ann Lee, Ann\n Lee, AnnLee</r>"
    view: <r><name>NAME</name>NAME, NAME, AnnLee</r>

  - name: the longest match wins
    rule: echoes
    paper: '5.4'
    document: <r><name>Ann</name><town>Ann Arbor</town>Ann of Ann Arbor</r>
    view: <r><name>NAME</name><town>TOWN</town>NAME of TOWN</r>

  - name: an echo is found across a hidden element
    rule: echoes
    paper: '5.4'
    document: <r><name>Ann</name>Ask A<h/>nn.</r>
    view: <r><name>NAME</name>Ask NAME.</r>

  - name: a value that a comment splits has echoes as a whole
    rule: echoes
    paper: '5.4'
    document: <r><name>An<!--c-->na</name>Ask Anna.</r>
    view: <r><name>NAME</name>Ask NAME.</r>

  - name: the replacement is the masked value, or three stars where there is none
    rule: echoes
    paper: '5.4'
    document: <r><age>104</age><age>old</age>104 is old</r>
    view: <r><age>100</age><age/>100 is ***</r>

  - name: an echo goes from what another mask keeps
    rule: echoes
    paper: '5.4'
    document: <r><name>Ann</name><digits>Ann 12</digits></r>
    view: <r><name>NAME</name><digits>NAME NN</digits></r>

  - name: a node with a final unmask is left alone
    rule: echoes
    paper: '5.4'
    document: <r><name>Ann</name><open k="Ann">Ann</open>Ann</r>
    view: <r><name>NAME</name><open k="Ann">Ann</open>NAME</r>

  - name: a value for which the mask is not final has no echoes
    rule: echoes
    paper: '5.4'
    document: <r><name><open>Ann</open><here>Lee</here></name>Ann Lee</r>
    view: <r><name><open>Ann</open><here>***</here></name>Ann Lee</r>

  - name: a query finds no echo
    rule: echoes
    paper: '5.4'
    document: <r><name>Ann</name><p>Ask Ann.</p></r>
    queries:
      'count(//p[contains(., ''Ann'')])': '0'

  - name: an undecided mask still removes echoes
    rule: echoes
    paper: '5.4'
    policies: |
      <policies xmlns="urn:xxacf:policy:1">
        <role name="u"/><schema id="s" root="r"/>
        <policy id="all"><subject role="u"/><object schema="s"/>
          <operation name="read"/><permission type="grant"/></policy>
        <policy id="m"><subject role="u"/><object schema="s" xpath="//name"/>
          <operation name="read"/><permission type="mask"/><mask name="constant" everywhere="true"/>
          <condition operation="and"><predicate name="x"/></condition></policy>
      </policies>
    predicates:
      x: undecided
    undecided: [m]
    document: <r><name>Ann</name>Ask Ann.</r>
    view: <r><name/>Ask ***.</r>
