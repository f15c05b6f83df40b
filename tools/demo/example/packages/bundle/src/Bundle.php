<?php

namespace Acme\Bundle;

use Acme\Mailer\Mailer;

final class Bundle
{
    public function mailer(): Mailer
    {
        return new Mailer();
    }
}
