/** Passwords and their hashes, by where each pair is from. */
const SOURCES = {
  "passlib's tests": [
    ["táБℓə", "$2a$05$Z17AXnnlpzddNUvnC6cZNOSwMA/8oNiKnHTHTwLlBijfucQQlHjaG"],
    ["ё", "$2y$05$6bNw2HLQYeqHYyBfLMsv/OUcZd0LKP39b87nBw3.S2tVZSqiQX6eu"],
    ["táБℓə", "$bcrypt-sha256$2a,5$.US1fQ4TQS.ZTz/uJ5Kyn.$QNdPDOTKKT5/sovNz1iWg26quOU4Pje"],
    ["táБℓə", "$bcrypt-sha256$v=2,t=2b,r=5$.US1fQ4TQS.ZTz/uJ5Kyn.$pzzgp40k8reM1CuQb03PvE0IDPQSdV6"],
    ["táБℓə", "bcrypt$$2a$05$Z17AXnnlpzddNUvnC6cZNOSwMA/8oNiKnHTHTwLlBijfucQQlHjaG"],
    ["lètmein", "bcrypt_sha256$$2a$08$NDjSAIcas.EcoxCRiArvT.MkNiPYVhrsrnJsRkLueZOoV1bsQqlmC"],
    ["táБℓə", "pbkdf2_sha1$10000$KZKWwvqb8BfL$rw5pWsxJEU4JrZAQhHTCO+u0f5Y="],
    ["€¥$", "md5$c2e86$92105508419a81a6babfaecf876a2fa0"],
    ["€¥$", "sha1$c2e86$0f75c5d7fbd100d587c127ef0b693cde611b4ada"],
    ["€¥$", "crypt$c2e86$c2hN1Bxd6ZiWs"],
    ["táБℓə", "$argon2i$v=19$m=512,t=2,p=2$1sV0O4PWLtc12Ypv1f7oGw$z+yqzlKtrq3SaNfXDfIDnQ"],
    ["Ιωαννης", "$pbkdf2$1212$THDqatpidANpadlLeTeOEg$HV3oi1k5C5LQCgG1BMOL.BX4YZc"],
    [
      "Ιωαννης",
      "$pbkdf2-sha256$1212$3SABFJGDtyhrQMVt1uABPw$WyaUoqCLgvz97s523nF4iuOqZNbp5Nt8do/cuaa7AiI",
    ],
    [
      "Ιωαννης",
      "$pbkdf2-sha512$1212$KkbvoKGsAIcF8IslDR6skQ$8be/PRmd88Ps8fmPowCJttH9G3vgxpG.Krjt3KT.NP6cKJ0V4Prarqf.HBwz0dCkJ6xgWnSj2ynXSV7MlvMa8Q",
    ],
    ["Ιωαννης", "{PKCS5S2}cE9Yq6Am5tQGdHSHhky2XLeOnURwzaLBG2sur7FHKpvy2u0qDn6GcVGRjlmJoIUy"],
    [
      "Ιωαννης",
      "grub.pbkdf2.sha512.10000.BCAC1CEC5E4341C8C511C5297FA877BE91C2817B32A35A3ECF5CA6B8B257F751.6968526A2A5B1AEEE0A29A9E057336B48D388FFB3F600233237223C2104DE1752CEC35B0DD1ED49563398A282C0F471099C2803FBA47C7919CABC43192C68F60",
    ],
    ["hashy the ☃", "$p5k2$1000$ZxK4ZBJCfQg=$jJZVscWtO--p1-xIZl6jhO2LKR0="],
    ["Ιωαννης", "$p5k2$$KosHgqNo$9mjN8gqjt02hDoP0c2J0ABtLIwtot8cQ"],
    ["spam", "$p5k2$3e8$H0NX9mT/$wk/sE8vv6OMKuMaqazCJYDSUhWY9YB2J"],
    [
      "táБℓə",
      "$scrypt$ln=7,r=8,p=1$jjGmtDamdA4BQAjBeA9BSA$OiWRHhQtpDx7M/793x6UXK14AD512jg/qNm/hkWZG4M",
    ],
    ["táБℓə", "$1$d6/Ky1lU$/xpf8m7ftmWLF.TjHCqel0"],
    ["with unicÖde", "$5$rounds=1000$IbG0EuGQXw5EkMdP$LQ5AfPf13KufFsKtmazqnzSGZ4pxtUNw3woQ.ELRDF4"],
    [
      "táБℓə",
      "$6$rounds=40000$PEZTJDiyzV28M3.m$GTlnzfzGB44DGd1XqlmC4erAJKCP.rhvLvrYxiT38htrNzVGBnplFOHjejUGVrCfusGWxLQCc3pFO0A/1jYYr0",
    ],
    ["táБℓə", "$sha1$40000$uJ3Sp7LE$.VEmLO5xntyRFYihC7ggd3297T/D"],
    ["táБℓə", "$P$7SMy8VxnfsIy2Sxm7fJxDSdil.h7TW."],
    ["test1", "$H$9aaaaaSXBjgypwqm.JsMssPLiS8YQ00"],
    ["táБℓə", "{MD5}BUc/ihn2aBXnN7MyZKDQsA=="],
    ["táБℓə", "{SMD5}Z0ioJ58LlzUeRxm3K6JPGAvBGIM="],
    ["táБℓə", "{SSHA}3yCSD1nLZXznra4N8XzZgAL+s1sQYsx5"],
    ["letmèïn", "{SSHA256}km7UjUTBZN8a+gf1ND2/qn15N7LsO/jmGYJXvyTfJKAbI0RoLWWslQ=="],
    [
      "letmèïn",
      "{SSHA512}mpNUSmZc3TNx+RnPwkIAVMf7ocEKLPrIoQNsg4Eu8dHvyCeb2xzHp5A6n4tF7ntknSvfvRZaJII4ImvNJlYsgiwAm0FMqR+3",
    ],
    ["táБℓə", "{CRYPT}$1$d6/Ky1lU$/xpf8m7ftmWLF.TjHCqel0"],
  ],
  "Argon2's reference tests, as passlib has them": [
    ["password", "$argon2i$m=256,t=2,p=1$c29tZXNhbHQ$/U3YPXYsSb3q9XxHvc0MLxur+GP960kN9j7emXX8zwY"],
    [
      "password",
      "$argon2d$v=19$m=65536,t=2,p=4$c29tZXNhbHQ$cZn5d+rFh+ZfuRhm2iGUGgcrW5YLeM6q7L3vBsdmFA0",
    ],
    [
      "password",
      "$argon2id$v=19$m=256,t=2,p=2$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc",
    ],
  ],
  "SHA-crypt's specification, as passlib has it": [
    ["Hello world!", "$5$saltstring$5B8vYYiY.CVt1RlTTf8KbXBH3hsxY/GNooZaBBGWEc5"],
    [
      "Hello world!",
      "$6$rounds=10000$saltstringsaltst$OW1/O6BYHV6BcXZu8QVeXbDWra3Oeqh0sbHbbMCVNSnCM/UrjmM0Dp8vOuZeHBy/YTBmSK6H9qs/y3RnOaw5v.",
    ],
  ],
  "RFC 7914, in the notations of passlib and of John the Ripper's tests": [
    ["password", "$scrypt$ln=10,r=8,p=16$TmFDbA$/bq+HJ00cgB4VucZDQHp/nxq18vII3gw53N2Y0s3MWI"],
    ["pleaseletmein", "$7$C6..../....SodiumChloride$kBGj9fHznVYFQMEn/qDCfrDevf9YDtcDdKvEqHJLV8D"],
  ],
  "Django's tests": [
    ["lètmein", "pbkdf2_sha256$1000000$seasalt$r1uLUxoxpP2Ued/qxvmje7UH9PUJBkRrvf9gGPL7Cps="],
    [
      "lètmein",
      "scrypt$16384$seasalt$8$5$ECMIUp+LMxMSK8xB/IVyba+KYGTI7FTnet025q/1f/vBAVnnP3hdYqJuRi+mJn6ji6ze3Fbb7JEFPKGpuEf5vw==",
    ],
    [
      "secret",
      "argon2$argon2i$m=8,t=1,p=1$c29tZXNhbHQ$gwQOXSNhxiOxPOA0+PY10P9QFO4NAYysnqRt1GSQLE55m+2GYDt9FEjPMHhP2Cuf0nOEXXMocVrsJAtNSsKyfg",
    ],
    ["secret", "argon2$argon2i$v=19$m=8,t=1,p=1$c2FsdHNhbHQ$YC9+jJCrQhs5R6db7LlN8Q"],
  ],
  "Werkzeug's tests": [["default", "md5$$c21f969b5f03d33d43e04f8f136e7682"]],
  "The Flask Mega-Tutorial, which prints the first 14 digits of the key": [
    [
      "foobar",
      "scrypt:32768:8:1$DdbIPADqKg2nniws$4ab051ebb6767aceeacfaa4c6a7211aebaea1caa068b7cb3268dadd82c60689d28a43946c9aa33797986fd6f32683e0a30d4a2c1228a43b145aeb970c1a66e9a",
    ],
  ],
  "Spring Security's tests": [
    ["password", "{bcrypt}$2a$10$dXJ3SW6G7P50lGmMkkmwe.20cQQubK3.HZWzG3YB1tlRy.fqvM/BG"],
    ["password", "{ldap}{SSHA}igvD9lOiTXm16dmOw0YWRb9OjK2ThZvdQku2EQ=="],
    [
      "password",
      "{MD5}{aRYR+Yp2xSqtgF+vtjH6jNda6M083iEbP+zCFjLt9IA=}905e382a25eed53e22224223b3581092",
    ],
    [
      "password",
      "{pbkdf2}5d923b44a6d129f3ddf3e3c8d29412723dcbde72445e8ef6bf3b508fbf17fa4ed4d6b99ca763d8dc",
    ],
    [
      "password",
      "{pbkdf2@SpringSecurity_v5_8}fefe5120467e5d4ccff442dbb2fa86d276262d97435c0c54e5eebced51ffd144fcb05eb53fea2677216c4f3250010006",
    ],
    [
      "password",
      "{scrypt}$e0801$8bWJaSu2IKSn9Z9kM+TPXfOc/9bdYSrN1oD9qfVThWEwdRTnO7re7Ei+fUZRJ68k9lTyuTeUp4of4g24hHnazw==$OAOec05+bXxvuu/1qZ6NUR+xQYvYv7BeL1QxwRpY5Pc=",
    ],
    [
      "password",
      "{SHA-1}{6581QepZz2qd8jVrT2QYPVtK8DuM2n45dVslmc3UTWc=}4f31573948ddbfb8ac9dd80107dfad13fd8f2454",
    ],
    [
      "password",
      "{SHA-256}{UisHp3pFSMqcqrhQsrhR+hspIG0SyMDyDW/XtY+t6nA=}a98efbaf59277bfd1837c33fd4fde67de5bcfd2205bcba0992f6fc32b03a8f88",
    ],
    [
      "password",
      "{sha256}97cde38028ad898ebc02e690819fa220e88c62e0699403e94fff291cfffaf8410849f27605abcbc0",
    ],
  ],
  "ASP.NET Core's tests": [
    ["my password", "ANXrDknc7fGPpigibZXXZFMX4aoqz44JveK6jQuwY3eH/UyPhvr5xTPeGYEckLxz9A=="],
    ["my password", "AQAAAAAAAAD6AAAAEAhftMyfTJylOlZT+eEotFXd1elee8ih5WsjXaR3PA9M"],
    [
      "my password",
      "AQAAAAEAACcQAAAAEAABAgMEBQYHCAkKCwwNDg+yWU7rLgUwPZb1Itsmra7cbxw2EFpwpVFIEtP+JIuUEw==",
    ],
    [
      "my password",
      "AQAAAAIAAAD6AAAAIJbVi5wbMR+htSfFp8fTw8N8GOS/Sje+S/4YZcgBfU7EQuqv4OkVYmc4VJl9AGZzmRTxSkP7LtVi9IWyUxX8IAAfZ8v+ZfhjCcudtC1YERSqE1OEdXLW9VukPuJWBBjLuw==",
    ],
  ],
  "The tests of go-crypt, which Authelia uses": [
    [
      "password",
      "$pbkdf2-sha224$100000$qRzrfXPp6ilID9bO89rJkA$akPivgY3p3gLDj8Kd7agycHkM5b0xlTxeLEsqg",
    ],
    [
      "password",
      "{PBKDF2-SHA384}100000$GIZt3eMjZrEs0ycxed3zHg$o8IZWpxd.shbcATBSk9nHqktuvLTv1YeLYowxZM7mO5hhWLa3s4tVFejl9NH9jSO",
    ],
    ["password", "{PBKDF2}100000$atrXFCWdBlpmzIi/nXwJOw$20Lsx44nZwmh09bjGHFJ//oRZh8"],
  ],
  "Apache's page on password formats": [
    ["myPassword", "$apr1$r31.....$HqJZimcKQFAMYayBlzkrA/"],
    ["myPassword", "{SHA}VBPuJHI7uixaa6LQGWx4s+5GKNE="],
    ["myPassword", "{CRYPT}rqXexS6ZhobKA"],
  ],
  "The specification of grimoire, which checked it against WordPress": [
    ["grimoire-test-123", "$wp$2y$12$iWN5xRwDE7i9R5jVJvCyqOxS1CNnwUggQaF8O2W9Bg8TuXQz.ngrS"],
  ],
  "hashcat's examples": [["hashcat", "$S$C33783772bRXEx1aCsvY.dqgaaSu76XmVlKrW9Qu8IQlvxHlmzLf"]],
  "Kolab's tests": [
    [
      "Simple321Simple321",
      "{PBKDF2_SHA256}AAAIABzpVq0s1Ta7cqubx+19QOzsI7n7KRLu0SovLVivxUVCn0+ghlj3+9+tf3jqurdQhpQ/OWYmxMlAJCAeIU3jN0DDW7ODk9FpLFzhO2055J+vY5M7EXAGrvhUlkiyeH/zx/RBp2pVQq/2vtI+qmOGOGUXdZ0hK00yNXpZ7K7WTwsnEXeWs4DGkGkxwyPgsGTyEwwdYK4YpCFdjJi/dXI6+kKf72j+B+epuzPtuvdMj5xGnqe9jS+BN9Huzkof4vRPX3bYecywPaeNcdXPUY3iSj8hxFqiWbBDZ0mYy9aYAy6QgMitcdEGadPcR+dHXWNGK1qSLrFJJrB3cQtYhl+OgtHlwI0H4XTGBdp4MbegM3VgpUKuBNyIypwZ5oB/PRHA188bmsMjDmyN2kEnHSb1CK9MXcuS4bCQzNtutmQCxBCo",
    ],
  ],
  "Supabase's tests": [
    [
      "mytestpassword",
      "$fbscrypt$v=1,n=14,r=8,p=1,ss=Bw==,sk=ou9tdYTGyYm8kuR6Dt0Bp0kDuAYoXrK16mbZO4yGwAn3oLspjnN0/c41v8xZnO1n14J3MjKj1b2g6AUCAlFwMw==$C0sHCg9ek77hsg==$zKVTMvnWVw5BBOZNUdnsalx4c4c7y/w7IS5p6Ut2+CfEFFlz37J9huyQfov4iizN8dbjvEJlM5tQaJP84+hfTw==",
    ],
  ],
  "firebase/scrypt, in Foyer's notation": [
    [
      "user1password",
      "$firebase-scrypt$ln=14,r=8$42xEC+ixf3L2lwc=$jxspr8Ki0RYycVU8zykbdLGjFQ3McFUH0uiiTvC8pVMXAn210wjLNmdZJzxUECKbm0QsEmYUSDzZvpjeJ9WmXA==$lSrfV15cpx95/sZS2W9c9Kp6i/LVgQNDNC/qzrCnh1SAyZvqmZqAjTdn3aoItz+VHjoZilo78198JAdRuid5lQ==",
    ],
  ],
  "RFC 1321, RFC 2202 and RFC 6070, in Foyer's notations": [
    ["abc", "$digest-md5$$$kAFQmDzST7DWlj99KOF/cg=="],
    ["what do ya want for nothing?", "$hmac-sha1$SmVmZQ==$7/zfauXrL6LSdBbV8YTfnCWafHk="],
    ["password", "$pbkdf2-sha1$i=1$c2FsdA==$DGDID5YfDnHzqbUkr2ASBi/gN6Y="],
  ],
  "Made with Werkzeug 2.2": [
    [
      "grüße, 世界 🔑",
      "pbkdf2:sha256:260000$K6tdTVQQdUFD9Jwu$f1a9eb1cff9b377c88c6dc28f6f3a17175a89071a71ee6d4b8e82dfa0746d6de",
    ],
    [
      "grüße, 世界 🔑",
      "pbkdf2:sha1:1000$BDgL5byhLjZXg2Gl$d06bad2afb8f74440b068b088c840fe025d52c9b",
    ],
    [
      "grüße, 世界 🔑",
      "pbkdf2:sha512:2000$MT9KhMRYgxLvyRyx$a52beaa38449401cfabc5f37fd7fbbb05e60ae0b135aaee48d13ff1c89e8fd54dee6a1a1d7e4cfaac8fccdabea63b56be676061a2c433ff0bc331d17e4df604f",
    ],
    [
      "grüße, 世界 🔑",
      "sha256$TLqVwSxb3FglZy6I$e65db26793bd5127272299bcf98f025fd636912a20ba4922a3f46ba0a9a70843",
    ],
    ["grüße, 世界 🔑", "sha1$JWjC1HBHrtSou3l7$4726faf768f216ffb9b70fff035cdcfb62c722c4"],
    ["grüße, 世界 🔑", "md5$TiK4d7dyVHOuN62n$5c150e24b4e26cb2ff2bdbe1a94aa1ba"],
  ],
  "Made with Django 3.2": [["grüße, 世界 🔑", "sha1$$6589c81b67ec8fa386b2058da23219de830d9fb2"]],
  "Made with PHP 8.2, the phpass one with WordPress 6.1's class": [
    ["grüße, 世界 🔑", "$2x$04$abcdefghijklmnopqrstuus9zldTT84yMWY5kfIgv2f77DoHQn0EW"],
    ["grüße, 世界 🔑", "$P$B3idyWzuhXOjS3fqh1SnwQmHpltj/z."],
    ["grüße, 世界 🔑", "$wp$2y$10$DUVBNXSfSATXHAUWZ7o.oeYa1YeUOhduYxQtTcGP5krm5LcKKH5KC"],
  ],
  "Made with Python's hashlib and passlib, from a description of the format": [
    [
      "grüße",
      "0123456789abcdef0123456789abcdef:30871e64e56acfc6a4dee2bea0190d4610b3627b0c9f2cd55626fa77bd9d3e595f01d9e26ac43a0327fd60bd72263486efbf284c35635c4cff8822e12b0e5ecd",
    ],
    [
      "grüße",
      "$pbkdf2-sha256$i=1,l=64$c2l4dGVlbiBieXRlIGtleQ==$sTWVSHgChnuKGmm40Rp93c8YdXxxhaoxXFd8fdqHBkLtYVfG2RAswXzIr4son+lwVsiD8Ys6BBjHWbiBY7YmOw==",
    ],
    [
      "grüße",
      "$pbkdf2-sha512$c2FsdA$rHpzACMDvmhmXuvkaRGEuA1S5Vc2+znbaDAhH0/ZwyD9pWBO44+B/Tx2OY9fbJnrBYr5OkA8SRvost2ivbcZWw==",
    ],
    [
      "grüße",
      "$scrypt$n=1024,r=8,p=1$c2FsdA==$NVsyM7T2F/jJkDGUyDkfRY3IJBLbuqeScS3MwrdJ8MDd9KzVPPKgjRzozj850J3CKksBv4g9QOqKBb1OkFXjwg==",
    ],
    [
      "grüße",
      "{scrypt@SpringSecurity_v5_8}$100801$c2l4dGVlbiBieXRlIGtleQ==$Fg4IAXoEKeFpD3ECNKVT9jlJl2V76X6/34M0nfH3Hzc=",
    ],
    ["grüße", "{SHA-256}8285d1ad84c6b6e475d3b50dbf90389c8c7a07a278d9ae46d5698cbe872e3834"],
    ["grüße", "{MD5}fee40dc24d0ad6a90c608052aa4e9e66"],
    ["grüße", "U$P$6epIRP4IidxesDv/WABCRb/WfwNACp0"],
    [
      "grüße",
      "$digest-sha512$YmVmb3Jl$YWZ0ZXI=$u5/0NIY2jK560Pv1k1kM2MSJ7NPkvz0aJS+eUL50U/7GlXnMe9EzdWnHf0vN6DJTCAlIDQmXO0KNPCBVle6Y/g==",
    ],
    [
      "grüße",
      "$digest-sha384$$YQ$+1CSbumR+wUCfq7IUxHdA8caiKgZs/c6AuJPzbf9GkkATHU6jgHV28MfTx1/1tVY",
    ],
    ["grüße", "$hmac-sha224$YQ$GpSv4QnNq5iGD++L78uNZGEMW7t+PsThvAb/JQ"],
    ["what do ya want for nothing?", "$hmac-ripemd160$SmVmZQ==$3abAITpIWp4k9HQgZKfwM7Q8QGk="],
  ],
};

export const HASH_VECTORS = Object.entries(SOURCES).flatMap(([source, pairs]) =>
  pairs.map(([password, hash]) => ({ source, password, hash })),
);
