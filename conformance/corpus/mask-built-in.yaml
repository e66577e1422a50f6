# The built-in masks. The keyed results were computed with Python's hmac and datetime.
# Model-written from the rules of the policy model. No result was recorded from an engine.
version: 1
roles: [u]
document_id: d
policies: |
  <policies xmlns="urn:xxacf:policy:1">
    <role name="u"/><schema id="s" root="r"/>
    <policy id="all"><subject role="u"/><object schema="s"/>
      <operation name="read"/><permission type="grant"/></policy>
    <policy id="stars"><subject role="u"/><object schema="s" xpath="//stars"/>
      <operation name="read"/><permission type="mask"/><mask name="constant"/></policy>
    <policy id="text"><subject role="u"/><object schema="s" xpath="//text"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="constant"><parameter name="value" value="[GONE]"/></mask></policy>
    <policy id="whole"><subject role="u"/><object schema="s" xpath="//whole"/>
      <operation name="read"/><permission type="mask"/><mask name="partial"/></policy>
    <policy id="ends"><subject role="u"/><object schema="s" xpath="//ends"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="partial"><parameter name="left" value="1"/><parameter name="right" value="2"/><parameter name="char" value="x"/></mask></policy>
    <policy id="hash"><subject role="u"/><object schema="s" xpath="//hash"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="hash"><parameter name="key" value="k"/></mask></policy>
    <policy id="short"><subject role="u"/><object schema="s" xpath="//short"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="hash"><parameter name="key" value="k"/><parameter name="domain" value="mrn"/><parameter name="length" value="12"/></mask></policy>
    <policy id="alias"><subject role="u"/><object schema="s" xpath="//alias"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="pseudonym"><parameter name="key" value="k"/></mask></policy>
    <policy id="shift"><subject role="u"/><object schema="s" xpath="//shift"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="shift"><parameter name="key" value="k"/><parameter name="days" value="365"/><parameter name="per" value="ancestor::p/@id"/></mask></policy>
    <policy id="day"><subject role="u"/><object schema="s" xpath="//day"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="shift"><parameter name="key" value="k"/><parameter name="days" value="1"/><parameter name="per" value="ancestor::p/@id"/></mask></policy>
    <policy id="by"><subject role="u"/><object schema="s" xpath="//by"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="shift"><parameter name="by" value="resource.offset"/></mask></policy>
    <policy id="year"><subject role="u"/><object schema="s" xpath="//year"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="generalize"><parameter name="to" value="year"/></mask></policy>
    <policy id="month"><subject role="u"/><object schema="s" xpath="//month"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="generalize"><parameter name="to" value="month"/></mask></policy>
    <policy id="tens"><subject role="u"/><object schema="s" xpath="//tens"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="generalize"><parameter name="step" value="10"/></mask></policy>
    <policy id="zip"><subject role="u"/><object schema="s" xpath="//zip"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="generalize"><parameter name="prefix" value="3"/></mask></policy>
    <policy id="digits"><subject role="u"/><object schema="s" xpath="//digits"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="replace"><parameter name="pattern" value="[0-9]+"/><parameter name="replacement" value="N"/></mask></policy>
    <policy id="expr"><subject role="u"/><object schema="s" xpath="//expr"/>
      <operation name="read"/><permission type="mask"/>
      <mask name="expr">subject.ward + "/" + upper(value)</mask></policy>
  </policies>
mask_keys:
  k: '0123456789abcdef0123456789abcdef'
cases:
  - name: constant gives its value, or three stars
    rule: mask-built-in
    paper: '5.4'
    document: <r><stars>Ann</stars><text>Lee</text></r>
    view: <r><stars>***</stars><text>[GONE]</text></r>

  - name: partial keeps nothing by default
    rule: mask-built-in
    paper: '5.4'
    document: <r><whole>Ann Lee</whole></r>
    view: <r><whole>*******</whole></r>

  - name: partial keeps characters at each end
    rule: mask-built-in
    paper: '5.4'
    document: <r><ends>1234</ends><ends>Zoë𝄞éß</ends></r>
    view: <r><ends>1x34</ends><ends>Zxxxéß</ends></r>

  - name: partial keeps nothing of a value that is no longer than its ends
    rule: mask-built-in
    paper: '5.4'
    document: <r><ends>123</ends><ends>1</ends></r>
    view: <r><ends>xxx</ends><ends>x</ends></r>

  - name: hash is HMAC-SHA-256 over a zero byte and the value
    rule: mask-built-in
    paper: '5.4'
    document: <r><hash>Ann</hash></r>
    view: <r><hash>00587ccd57f667597b4ce749a528f3d66d7bebfec77437c76b3da1f16d528db0</hash></r>

  - name: hash takes a domain and a length, and reads UTF-8
    rule: mask-built-in
    paper: '5.4'
    document: <r><short>Ann</short><short>ann</short><short>Zoë</short></r>
    view: <r><short>1c483d5e7688</short><short>e8e4668dbbce</short><short>9b6118e5a8c3</short></r>

  - name: hash does not see the white space around a value
    rule: mask-built-in
    paper: '5.4'
    document: <r><short> Ann </short></r>
    view: <r><short>1c483d5e7688</short></r>

  - name: hash depends on the key
    rule: mask-built-in
    paper: '5.4'
    document: <r><short>Ann</short></r>
    view: <r><short>53e1e6644770</short></r>
    mask_keys:
      k: 'another key, of at least 32 bytes'

  - name: pseudonym keeps the shape
    rule: mask-built-in
    paper: '5.4'
    document: <r><alias>Anne-Li 0417</alias></r>
    queries:
      'translate(translate(translate(/r, ''123456789'', ''000000000''), ''bcdefghijklmnopqrstuvwxyz'', ''aaaaaaaaaaaaaaaaaaaaaaaaa''), ''BCDEFGHIJKLMNOPQRSTUVWXYZ'', ''AAAAAAAAAAAAAAAAAAAAAAAAA'')': 'Aaaa-Aa 0000'
    never: ['Anne-Li 0417']

  - name: pseudonym gives equal values one result, and no two others the same
    rule: mask-built-in
    paper: '5.4'
    document: <r><alias>0</alias><alias>1</alias><alias>2</alias><alias>3</alias><alias>4</alias><alias>5</alias><alias>6</alias><alias>7</alias><alias>8</alias><alias>9</alias><alias>7</alias></r>
    queries:
      'count(//alias[. = preceding-sibling::alias])': '1'
      //alias[8] = //alias[11]: 'true'

  - name: shift moves all dates of one value of per alike
    rule: mask-built-in
    paper: '5.4'
    document: <r><p id="p1"><shift>20050501</shift><shift>20081231</shift></p><p id="p2"><shift v="20050501"/></p></r>
    view: <r><p id="p1"><shift>20050909</shift><shift>20090511</shift></p><p id="p2"><shift v="20040704"/></p></r>

  - name: shift keeps the spelling, the time and the zone
    rule: mask-built-in
    paper: '5.4'
    document: <r><p id="p1"><shift a="2005-05-01" b="2005-05-01T14:30:00Z">200505011430-0500</shift></p></r>
    view: <r><p id="p1"><shift a="2005-09-09" b="2005-09-09T14:30:00Z">200509091430-0500</shift></p></r>

  - name: shift moves by at most days, and never by 0
    rule: mask-built-in
    paper: '5.4'
    document: <r><p id="p1"><day>20050501</day></p><p id="p2"><day>20050501</day></p><p id="p3"><day>20050501</day></p><p id="p4"><day>20050501</day></p></r>
    view: <r><p id="p1"><day>20050502</day></p><p id="p2"><day>20050430</day></p><p id="p3"><day>20050502</day></p><p id="p4"><day>20050430</day></p></r>

  - name: shift takes the days from the attribute that by names
    rule: mask-built-in
    paper: '5.4'
    document: <r><by>2024-03-01</by></r>
    view: <r><by>2024-02-28</by></r>
    attributes:
      resource.offset: '-2'

  - name: shift withholds a date if that attribute is missing
    rule: mask-built-in
    paper: '5.4'
    document: <r><by>2024-03-01</by></r>
    view: <r><by/></r>
    withheld: 1

  - name: shift withholds what is no date
    rule: mask-built-in
    paper: '5.4'
    document: <r><by>soon</by><by>2023-02-30</by></r>
    view: <r><by/><by/></r>
    attributes:
      resource.offset: '1'
    withheld: 2

  - name: generalize gives the first day of the year
    rule: mask-built-in
    paper: '5.4'
    document: <r><year>1987-06-15</year><year>19870615</year></r>
    view: <r><year>1987-01-01</year><year>19870101</year></r>

  - name: generalize gives the first day of the month
    rule: mask-built-in
    paper: '5.4'
    document: <r><month>1987-06-15</month><month>19870615</month></r>
    view: <r><month>1987-06-01</month><month>19870601</month></r>

  - name: generalize rounds down to a multiple
    rule: mask-built-in
    paper: '5.4'
    document: <r><tens>39</tens><tens>40</tens><tens>-3</tens></r>
    view: <r><tens>30</tens><tens>40</tens><tens>-10</tens></r>

  - name: generalize keeps the first characters
    rule: mask-built-in
    paper: '5.4'
    document: <r><zip>97206</zip><zip>Zoë Lee</zip></r>
    view: <r><zip>972</zip><zip>Zoë</zip></r>

  - name: replace replaces each match
    rule: mask-built-in
    paper: '5.4'
    document: <r><digits>12 Elm St, flat 3</digits></r>
    view: <r><digits>N Elm St, flat N</digits></r>

  - name: replace leaves a value with no match as it is
    rule: mask-built-in
    paper: '5.4'
    document: <r><digits>Elm St</digits></r>
    view: <r><digits>Elm St</digits></r>
    withheld: 0

  - name: expr reads the value and the attributes
    rule: mask-built-in
    paper: '5.4'
    document: <r><expr>ann</expr></r>
    view: <r><expr>3/ANN</expr></r>
    attributes:
      subject.ward: '3'

  - name: expr withholds the value if an attribute is missing
    rule: mask-built-in
    paper: '5.4'
    document: <r><expr>ann</expr></r>
    view: <r><expr/></r>
    withheld: 1
