<?php

namespace Acme\Mailer;

final class Mailer
{
    public function transport(): string
    {
        return Features::has(Features::SES) ? 'ses' : 'sendmail';
    }
}
